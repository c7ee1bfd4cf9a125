import { sep } from 'node:path';
import { ApexError, formatLocation } from '../../support/errors.ts';
import { frameworkPath } from '../../support/files.ts';
import { didYouMean } from '../../support/suggest.ts';
import { attributeExpression } from '../../syrus/compiler/scope.ts';
import type { Branch, Element, Expression, Loop, PageNode } from '../../syrus/compiler/tree.ts';
import type { Field, Location } from '../../syrus/parser/syntax.ts';
import type { Lack, Shape, Shapes } from './shapes.ts';
import type { Variables } from './variables.ts';

export interface PageFacts {
  readonly view: string;
  readonly viewFile: string;
  readonly variables: Variables;
  readonly shapes: Shapes;
  /** The source text of a tag's class. */
  tagSource(tag: string): string;
}

export interface PageVerdict {
  readonly problems: ApexError[];
  /** Places in shared files that do no harm on this page, and are mistakes only if they work on no page. */
  readonly doubts: ApexError[];
  /** The fields that have a value on this page. */
  readonly working: Set<string>;
}

/** How a missing value shows: as typed, as nothing, or as a condition that is false. */
type Use = 'shown' | 'optional' | 'tested';

interface Surroundings {
  /** Under a condition or loop that has no value, and so never runs on this page. */
  readonly isDormant?: boolean;
  /** The tag class here may fill in fields itself. */
  readonly fillsFields?: boolean;
  readonly readsChildren?: boolean;
}

const BUILT_IN_THEME = frameworkPath('theme') + sep;

export function walkPage(nodes: readonly PageNode[], facts: PageFacts): PageVerdict {
  const walker = new PageWalker(facts);
  walker.walk(nodes, {});
  return walker;
}

class PageWalker implements PageVerdict {
  readonly problems: ApexError[] = [];
  readonly doubts: ApexError[] = [];
  readonly working = new Set<string>();
  readonly #locals = new Map<string, Shape>();
  #misses = 0;

  constructor(private readonly facts: PageFacts) {}

  walk(nodes: readonly PageNode[], around: Surroundings): void {
    for (const node of nodes) {
      if (node.kind === 'output') this.#shown(node.value, around);
      else if (node.kind === 'attribute') this.walk(node.parts, around);
      else if (node.kind === 'choice') this.#choice(node.branches, around);
      else if (node.kind === 'loop') this.#loop(node, around);
      else if (node.kind === 'element') this.#element(node, around);
      else if (node.kind === 'call')
        for (const value of node.attributes.values()) this.#value(value, 'optional', around);
      else if (node.kind === 'notice') {
        const { code, problem, location } = node.notice;
        const [message = '', hint] = problem.split(/ (?=Did you mean)/);
        const isUnknown = code === 'TEMPLATE_UNKNOWN_TAG';
        if (isUnknown && around.readsChildren) continue;
        const fallback = isUnknown ? 'Add it to tags.txt, or use "apex create html-tag".' : 'Add it to the tag.';
        this.problems.push(new ApexError(code, message, { location, hint: hint ?? fallback }));
      } else if (node.kind !== 'markup') this.walk(node.children, around);
    }
  }

  #shown(value: Expression, around: Surroundings): void {
    const shape = this.#value(value, 'shown', around);
    if (value.kind === 'field' && this.facts.shapes.isPromise(shape)) {
      this.#miss(promised(value.field), value.field.location, 'shown', around);
    }
  }

  #choice(branches: readonly Branch[], around: Surroundings): void {
    let { isDormant } = around;
    for (const { condition } of branches) {
      const before = this.#misses;
      if (condition) this.#value(condition, 'tested', around);
      isDormant ||= this.#misses > before;
    }
    for (const { children } of branches) this.walk(children, { ...around, isDormant });
  }

  #loop({ list, item, key, children }: Loop, around: Surroundings): void {
    const { shapes } = this.facts;
    const before = this.#misses;
    const shape = this.#value(list, 'optional', around);
    const items = shapes.items(shape, key !== undefined);
    if (typeof items === 'string' && list.kind === 'field') {
      const { typed, location } = list.field;
      const name = typed.slice(1, -1);
      const hint = shapes.keysOf(shape).includes('rows')
        ? `Did you mean "${name}.rows"?`
        : 'Give it an array or another iterable.';
      const problem = `<s:foreach> needs a list, and "${name}" is ${shapes.describe(shape)}.`;
      this.#miss(new ApexError('CHECK_NOT_A_LIST', problem, { location, hint }), location, 'shown', around);
    }
    this.#locals.set(item, typeof items === 'string' ? undefined : items);
    this.walk(children, { ...around, isDormant: around.isDormant || this.#misses > before });
  }

  #element({ name, hasClass, attributes, children }: Element, around: Surroundings): void {
    for (const value of attributes.values()) this.#value(attributeExpression(value), 'shown', around);
    const source = hasClass ? this.facts.tagSource(name) : '';
    this.walk(children, {
      ...around,
      fillsFields: around.fillsFields || /~|\breplace/.test(source),
      readsChildren: around.readsChildren || source.includes('getChildren'),
    });
  }

  #value(expression: Expression, use: Use, around: Surroundings, field?: Field): Shape {
    const visit = (inner: Expression): Shape => this.#value(inner, use, around, field);
    switch (expression.kind) {
      case 'field': {
        const before = this.#misses;
        const shape = this.#value(expression.value, use, around, expression.field);
        if (this.#misses === before) this.working.add(formatLocation(expression.field.location));
        return shape;
      }
      case 'variable':
        return this.#variable(expression.name, use, around, field);
      case 'local':
        return this.#locals.get(expression.id);
      case 'property': {
        const owner = visit(expression.owner);
        const shape = this.facts.shapes.property(owner, expression.key);
        if (typeof shape !== 'string') return shape;
        if (field) {
          const error = this.#lacking(shape, owner, expression.key, field);
          this.#miss(error, field.location, use === 'shown' ? use : 'optional', around);
        }
        return undefined;
      }
      default:
        for (const operand of operandsOf(expression)) visit(operand);
        return undefined;
    }
  }

  #variable(name: string, use: Use, around: Surroundings, field: Field | undefined): Shape {
    const { variables, view, viewFile } = this.facts;
    if (variables.shapes.has(name) || variables.isOpen || !field) return variables.shapes.get(name);
    const { location } = field;
    const isInView = location.file === viewFile;
    if (around.fillsFields && (!isInView || field.keys.length === 0)) return undefined;
    const error = new ApexError(
      'CHECK_UNASSIGNED',
      `Nothing assigns "${name}"${isInView ? '' : ` for the view ${view}`}.`,
      {
        location,
        hint: didYouMean(name, variables.shapes.keys()) ?? `Return or assign it in views/ts/${view}.ts.`,
      },
    );
    this.#miss(error, location, use, around);
    return undefined;
  }

  #lacking(lack: Lack, owner: Shape, key: string, field: Field): ApexError {
    if (lack === 'promise') return promised(field);
    const { shapes } = this.facts;
    const keys = shapes.keysOf(owner);
    const isMethod = lack === 'method';
    const problem = `${shapes.describe(owner)} has no property "${key}"${isMethod ? ', only a method' : ''}.`;
    const hint = isMethod
      ? 'Call it in the view class, or make it a getter.'
      : (didYouMean(key, keys) ?? `It has ${keys.slice(0, 12).join(', ')}.`);
    return new ApexError('CHECK_UNKNOWN_PROPERTY', problem, { location: field.location, hint });
  }

  /** A layout or include serves many views, and may ask whether this one has a value. */
  #miss(error: ApexError, { file }: Location, use: Use, { isDormant }: Surroundings): void {
    this.#misses++;
    if (file.startsWith(BUILT_IN_THEME)) return;
    if (file === this.facts.viewFile || (use === 'shown' && !isDormant)) this.problems.push(error);
    else if (use !== 'tested' && !isDormant) this.doubts.push(error);
  }
}

function promised({ typed, location }: Field): ApexError {
  return new ApexError('CHECK_PROMISE', `${typed} reads a promise.`, {
    location,
    hint: 'Await it in the view class. For a relation of a model, call load().',
  });
}

function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'filter') return [expression.input];
  if (expression.kind === 'not') return [expression.operand];
  if (expression.kind === 'binary') return [expression.left, expression.right];
  return expression.kind === 'join' ? expression.parts : [];
}
