import { ApexError } from '../../support/errors.ts';
import { ConditionParser } from './condition.ts';
import { readInline } from './fields.ts';
import { inside, type Source, syntaxError } from './source.ts';
import type { Condition, Inline, Location, TagNode } from './syntax.ts';

export type Token =
  | Inline
  | { readonly kind: 'open'; readonly tag: TagNode; readonly selfClosing: boolean }
  | { readonly kind: 'close'; readonly name: string; readonly location: Location }
  /** A plain `</form>`, which may close an `<s:form>`. */
  | { readonly kind: 'form-end'; readonly text: string; readonly location: Location };

const TAG_START = /<(\/?)s:([a-z_][\w.-]*)|<\/form\s*>/gi;
const TAG_END = /\s*(\/?)>/y;
const SPACE = /\s*/y;
const ATTRIBUTE_NAME = /((?:[^\s"'<>=/“”‘’]|\/(?!>))+)(\s*=\s*)?/y;
const ATTRIBUTE_VALUE = /"[^"]*"|'[^']*'|(?!["'“”‘’])(?:[^\s>/]|\/(?!>))+/y;

export function tokenize(source: Source, start: number, end: number): Token[] {
  return [...new Lexer(source, start, end).tokens()];
}

class Lexer {
  readonly #source: Source;
  readonly #end: number;
  #offset: number;

  constructor(source: Source, start: number, end: number) {
    this.#source = source;
    this.#offset = start;
    this.#end = end;
  }

  *tokens(): Generator<Token> {
    for (;;) {
      const match = this.#source.match(TAG_START, this.#offset, this.#end);
      yield* readInline(this.#source, this.#offset, match?.index ?? this.#end);
      if (!match) return;
      this.#offset = match.index + match[0].length;
      const name = match[2]?.toLowerCase();
      const location = this.#source.locate(match.index);
      if (name === undefined) yield { kind: 'form-end', text: match[0], location };
      else yield match[1] ? this.#closingTag(name, location) : this.#openingTag(name, location);
    }
  }

  #closingTag(name: string, location: Location): Token {
    if (!this.#take(TAG_END)) this.#unexpected(`">" to end </s:${name}>`);
    return { kind: 'close', name, location };
  }

  #openingTag(name: string, location: Location): Token {
    const where = inside(name, location);
    const attributes = new Map<string, Inline[]>();
    const tag: TagNode = { kind: 'tag', name, attributes, children: [], location };
    if (name === 'if' || name === 'elseif') {
      return { kind: 'open', tag: { ...tag, condition: this.#condition(where) }, selfClosing: false };
    }
    for (;;) {
      const end = this.#take(TAG_END);
      if (end || !this.#attribute(attributes, where)) return { kind: 'open', tag, selfClosing: end?.[1] === '/' };
    }
  }

  #attribute(attributes: Map<string, Inline[]>, where: string): boolean {
    this.#take(SPACE);
    const [, name, equals] = this.#take(ATTRIBUTE_NAME) ?? [];
    if (!name) return this.#unexpected(`an attribute or ">", ${where}`, 'Check that each quote is closed.');
    const start = this.#offset;
    const value = equals ? this.#take(ATTRIBUTE_VALUE)?.[0] : '';
    if (value === undefined) return this.#unexpected(`a value for ${name} between straight quotes, ${where}`);
    const quote = /^["']/.test(value) ? 1 : 0;
    if (!attributes.has(name)) attributes.set(name, readInline(this.#source, start + quote, this.#offset - quote));
    return true;
  }

  #condition(where: string): Condition {
    const parser = new ConditionParser(this.#source, this.#offset, this.#end, where);
    try {
      return parser.parse();
    } catch (error) {
      if (!(error instanceof ApexError)) throw error;
      this.#source.problems.push(error);
      return { kind: 'literal', value: true };
    } finally {
      this.#offset = parser.offset;
    }
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    const match = this.#source.match(pattern, this.#offset, this.#end);
    this.#offset += match?.[0].length ?? 0;
    return match;
  }

  #unexpected(expected: string, hint?: string): false {
    const found = this.#source.describe(this.#offset, this.#end);
    this.#source.problems.push(syntaxError(found, expected, this.#source.locate(this.#offset), hint));
    return false;
  }
}
