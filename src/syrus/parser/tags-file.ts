import type { ApexError } from '../../support/errors.ts';
import { readInline } from './fields.ts';
import { parse } from './parser.ts';
import { ERASED, Source, syntaxError } from './source.ts';
import type { Inline, SyntaxNode } from './syntax.ts';

/** An entry of tags.txt. */
export interface Snippet {
  readonly required: readonly string[];
  readonly defaults: ReadonlyMap<string, readonly Inline[]>;
  readonly nodes: readonly SyntaxNode[];
  /** They count only for the pages that use the entry. */
  readonly problems: readonly ApexError[];
}

const COMMENT = /\/\*\*(?!\/)[\s\S]*?\*\//g;
const BLANK = String.raw`[\s${ERASED}]`;
const HEADER = new RegExp(String.raw`(?<=^|${ERASED})[^\S\n]*\[\[ *([a-z_][\w.-]*) *\]\]\]?(?=${BLANK}|<|@|$)`, 'gim');
const DIRECTIVE = new RegExp(String.raw`${BLANK}*@(required|default|optional)\b *(?:\((.*)\))?`, 'diy');
const LEADING_BLANKS = new RegExp(`${BLANK}*`, 'y');
const IS_BLANK = new RegExp(BLANK);
// A comma ends a value only where the next name starts, so "label=Smith, John & Co" is one value.
const DEFAULT = /([\w-]+)\s*(?:=\s*(?:"([^"]*)"|'([^']*)'|(.*?)))?\s*(?:,\s*(?=[\w-]+\s*=|$)|$|(?<!=.*),)/dg;

/** The entries by name. A later entry replaces an earlier one. */
export function parseTagsFile(file: string, text: string): Map<string, Snippet> {
  const source = new Source(file, text, COMMENT);
  const headers = [...source.text.matchAll(HEADER)];
  return new Map(
    headers.map((header, position) => [
      (header[1] ?? '').toLowerCase(),
      parseEntry(source, header.index + header[0].length, headers[position + 1]?.index ?? text.length),
    ]),
  );
}

/** Where each entry stands, from its header to its last character that is neither blank nor a comment. */
export function locateEntries(text: string): { name: string; start: number; end: number }[] {
  const erased = new Source('', text, COMMENT).text;
  const headers = [...erased.matchAll(HEADER)];
  return headers.map((header, position) => {
    let end = headers[position + 1]?.index ?? text.length;
    while (IS_BLANK.test(erased.charAt(end - 1))) end--;
    return { name: (header[1] ?? '').toLowerCase(), start: header.index + header[0].indexOf('['), end };
  });
}

function parseEntry(source: Source, entryStart: number, entryEnd: number): Snippet {
  const required: string[] = [];
  const defaults = new Map<string, Inline[]>();
  let start = entryStart;
  let end = entryEnd;
  for (let line = source.match(DIRECTIVE, start, end); line; line = source.match(DIRECTIVE, start, end)) {
    const [whole, name = '', list] = line;
    start += whole.length;
    if (list === undefined) {
      source.problems.push(syntaxError(`@${name}`, `@${name}(…) on one line`, source.locate(start)));
    } else if (name.toLowerCase() === 'required') {
      required.push(...(list.match(/[^\s,]+/g) ?? []));
    } else {
      readDefaults(source, list, line.indices?.[2]?.[0] ?? 0, defaults);
    }
  }
  start += source.match(LEADING_BLANKS, start, end)?.[0].length ?? 0;
  while (end > start && IS_BLANK.test(source.text.charAt(end - 1))) end--;
  return { required, defaults, nodes: parse(source, start, end), problems: source.problems.splice(0) };
}

function readDefaults(source: Source, list: string, offset: number, defaults: Map<string, Inline[]>): void {
  for (const { 1: name = '', indices } of list.matchAll(DEFAULT)) {
    const [start, end] = indices?.[2] ?? indices?.[3] ?? indices?.[4] ?? [0, 0];
    defaults.set(name, readInline(source, offset + start, offset + end));
  }
}
