import type { ApexError } from '../../support/errors.ts';
import { escapeHtml } from '../escaping/escapers.ts';
import { Cursor } from './cursor.ts';
import { ExpressionCode, quote } from './expression-code.ts';
import { HtmlWriter } from './html-writer.ts';
import { attributeExpression } from './scope.ts';
import { type Branch, type Call, type Capture, type Element, type Loop, PAGE_END, type PageNode } from './tree.ts';

/** A loop's body also starts where it ended. Real pages settle in the second pass. */
const MAX_LOOP_PASSES = 3;
/** A long loop joins its pieces as it goes, or the garbage collector would copy them all again and again. */
const BATCH = 128;
const BODY_END = '</body>';

/** The body of a function that takes `report` and the runtime's helpers, and returns the page. */
export function generate(nodes: readonly PageNode[], problems: ApexError[]): string {
  return new Generator(problems).page(nodes);
}

class Generator {
  readonly #code = new ExpressionCode();
  readonly #writer: HtmlWriter;
  #mayWait = false;
  #hasNotices = false;
  #hasState = false;

  constructor(problems: ApexError[]) {
    this.#writer = new HtmlWriter(this.#code, problems);
  }

  page(nodes: readonly PageNode[]): string {
    const body = this.#pageBody(flatten(nodes, []));
    return [
      `'use strict';`,
      `const places = ${quote(this.#code.places)};`,
      `function${this.#mayWait ? '*' : ''} render(context) {`,
      'const { variables } = context;',
      `let out = '', at = -1, value${this.#hasNotices ? ', notices = new Map()' : ''};`,
      this.#hasState ? 'const state = new RenderState();' : '',
      `try {\n${body}\n} catch (error) { throw renderError(error, places[at]); }`,
      // A tag class may use children that are no tags of their own; only a message that is shown is a mistake.
      this.#hasNotices
        ? 'for (const [html, notice] of notices) if (out.includes(html)) report(noticeError(notice));'
        : '',
      this.#hasState ? 'return state.finish(out);\n}' : 'return out;\n}',
      `return ${this.#mayWait ? '(context) => drive(render(context))' : 'render'};`,
    ].join('\n');
  }

  /** What tags keep for the end of the page goes in as it is written, since searching a long page copies it. */
  #pageBody(nodes: readonly PageNode[]): string {
    const at = nodes.findLastIndex((node) => node.kind === 'markup' && node.html.includes(BODY_END));
    const last = nodes[at];
    if (last?.kind !== 'markup') return this.#record(nodes);
    const cut = last.html.lastIndexOf(BODY_END);
    const before = this.#record([...nodes.slice(0, at), { kind: 'markup', html: last.html.slice(0, cut) }]);
    const kept = this.#hasState ? `out += ${PAGE_END};\n${PAGE_END} = '';` : '';
    return [before, kept, this.#record([{ kind: 'markup', html: last.html.slice(cut) }, ...nodes.slice(at + 1)])].join(
      '\n',
    );
  }

  #record(nodes: readonly PageNode[]): string {
    return this.#writer.record(() => {
      const flat = flatten(nodes, []);
      for (const [index, node] of flat.entries()) this.#node(node, flat[index + 1]);
    });
  }

  #node(node: PageNode, following: PageNode | undefined): void {
    const writer = this.#writer;
    if (node.kind === 'markup') writer.markup(node.html);
    else if (node.kind === 'output') writer.output(node, following);
    else if (node.kind === 'attribute') writer.attribute(node, following);
    else if (node.kind === 'choice') this.#choice(node.branches);
    else if (node.kind === 'loop') this.#loop(node);
    else if (node.kind === 'element') this.#element(node);
    else if (node.kind === 'call') this.#call(node);
    else if (node.kind === 'capture') this.#keep(node);
    else if (node.kind === 'body') {
      const { cursor } = writer;
      writer.statement(`${node.element}.children = [];`);
      this.#capture(`${node.element}.body`, node.children);
      if (node.shown) writer.term(`${node.element}.body`);
      else writer.cursor = cursor;
    } else if (node.kind === 'text-only') {
      writer.statement('{\nlet heading;');
      this.#aside('heading', node.children, Cursor.start, false);
      writer.statement('heading = textOnly(heading);');
      const value = { kind: 'local', id: 'heading' } as const;
      writer.output(
        { kind: 'output', value, escaping: 'auto', typed: 'The title', location: node.location },
        following,
      );
      writer.statement('}');
    } else if (node.kind === 'notice') {
      const message = escapeHtml(node.notice.problem);
      const inText = writer.cursor.states.every(({ at }) => at === 'text');
      this.#hasNotices = true;
      writer.statement(`notices.set(${quote(message)}, ${quote(node.notice)});`);
      writer.markup(inText ? `<strong class="template-error">ERROR: ${message}</strong>` : `ERROR: ${message}`);
    }
  }

  #choice(branches: readonly Branch[]): void {
    const writer = this.#writer;
    const start = writer.cursor;
    let end = new Cursor(branches.at(-1)?.condition ? start.states : []);
    const blocks = branches.map(({ condition, children }) => {
      writer.cursor = start;
      const block = `${condition ? `if (${this.#code.test(condition)}) ` : ''}{\n${this.#record(children)}\n}`;
      end = end.or(writer.cursor);
      return block;
    });
    writer.statement(blocks.join(' else '));
    writer.cursor = end;
  }

  #loop({ list, item, key, children, location }: Loop): void {
    const writer = this.#writer;
    let body = '';
    for (let pass = 0, known = 0; pass < MAX_LOOP_PASSES && writer.cursor.states.length > known; pass++) {
      const start = writer.cursor;
      known = start.states.length;
      body = this.#record(children);
      writer.cursor = start.or(writer.cursor);
    }
    writer.statement(`value = ${this.#code.value(list)};\n${this.#code.mark('<s:foreach>', location)};`);
    this.#wait(`loopItems(value, ${key !== undefined})`);
    // Inside a tag, what comes next may need to look back at what has been written.
    const inBatches = writer.cursor.states.every(({ at }) => at === 'text');
    if (inBatches) writer.statement(`{\nlet done = out;\nout = '';`);
    writer.statement('for (let items = value, index = 0; index < items.length; index++) {');
    if (inBatches) writer.statement(`if (index % ${BATCH} === ${BATCH - 1}) {\ndone += joined(out);\nout = '';\n}`);
    writer.statement(key ? `const [${key}, ${item} = null] = items[index];` : `const ${item} = items[index] ?? null;`);
    writer.statement(`${body}\n}`);
    if (inBatches) writer.statement('out = done + out;\n}');
  }

  #element({ id, parent, name, attributes, hasClass, children, location }: Element): void {
    const writer = this.#writer;
    const texts = [...attributes].map(
      ([key, value]) => `[${quote(key)}]: ${this.#code.text(attributeExpression(value))}`,
    );
    writer.statement(`{\nconst ${id} = new StackElement(${quote(name)}, { ${texts.join(', ')} });`);
    if (parent) writer.statement(`${parent}.children.push(${id});`);
    for (const [key, value] of attributes) {
      if (value.parts.every((part) => part.kind === 'markup')) continue;
      this.#aside(`${id}.escaped[${quote(key)}]`, [value], Cursor.start.after(`<a ${key}="`), true);
    }
    if (hasClass) {
      const { shielded } = writer;
      writer.shielded = true;
      this.#capture('value', children);
      writer.shielded = shielded;
      writer.statement(`${this.#code.mark(`<s:${name}>`, location)};`);
      this.#wait(`context.tag(${quote(name)}).render(value, ${id})`);
      writer.term(shielded ? 'shield(tagOutput(value))' : 'tagOutput(value)');
    } else {
      writer.statement(this.#record(children));
    }
    writer.statement('}');
  }

  #call({ id, name, attributes, waits, tag, location }: Call): void {
    const values = [...attributes].map(([key, value]) => `[${quote(key)}]: ${this.#code.value(value)}`);
    const call = `tagFunctions[${quote(name)}](value, context, state)`;
    this.#hasState = true;
    this.#writer.statement(`value = { ${values.join(', ')} };\n${this.#code.mark(`<s:${tag}>`, location)};`);
    if (waits) this.#wait(call);
    this.#writer.statement(`const ${id} = ${waits ? 'value' : call};`);
  }

  #keep({ id, as, appends, children }: Capture): void {
    const writer = this.#writer;
    const { plain } = writer;
    if (!appends) writer.statement(`let ${id} = '';`);
    writer.plain = as === 'text';
    this.#aside('value', children, as === 'url' ? Cursor.start.after('<a href="') : Cursor.start, false);
    writer.plain = plain;
    writer.statement(`${id} += value;`);
  }

  /** Renders nodes into `target` instead of the page. */
  #capture(target: string, nodes: readonly PageNode[]): void {
    this.#writer.statement(
      `{\nconst before = out;\nout = '';\n${this.#record(nodes)}\n${target} = out;\nout = before;\n}`,
    );
  }

  /** Captures HTML that does not continue the page's own. */
  #aside(target: string, nodes: readonly PageNode[], start: Cursor, shield: boolean): void {
    const writer = this.#writer;
    const { cursor, shielded } = writer;
    Object.assign(writer, { cursor: start, shielded: shield });
    this.#capture(target, nodes);
    Object.assign(writer, { cursor, shielded });
  }

  /** Leaves the result in `value`, and pauses the page only if it is a promise. */
  #wait(code: string): void {
    this.#mayWait = true;
    this.#writer.statement(`value = ${code};\nif (isThenable(value)) value = yield value;`);
  }
}

/** Dissolves groups and joins neighbouring markup, so that no HTML token is read in two halves. */
function flatten(nodes: readonly PageNode[], flat: PageNode[]): PageNode[] {
  for (const node of nodes) {
    const last = flat.at(-1);
    if (node.kind === 'group') flatten(node.children, flat);
    else if (node.kind === 'markup' && last?.kind === 'markup')
      flat[flat.length - 1] = { ...last, html: last.html + node.html };
    else flat.push(node);
  }
  return flat;
}
