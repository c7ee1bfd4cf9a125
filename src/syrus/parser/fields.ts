import { ERASED, type Source } from './source.ts';
import type { Field, Inline } from './syntax.ts';

const KEY = String.raw`[\p{L}\p{N}_][\p{L}\p{M}\p{N}_-]*`;
const FIELD = new RegExp(String.raw`~(?!\p{N})${KEY}(?:\.${KEY})*(?: ?\| ?\w+)*~`, 'gu');

/** Splits a stretch of a file into text and merge fields. */
export function readInline(source: Source, start: number, end: number): Inline[] {
  const parts: Inline[] = [];
  for (let at = start; at < end; ) {
    const match = source.match(FIELD, at, end);
    const text = source.text.slice(at, match?.index ?? end).replaceAll(ERASED, '');
    if (text) parts.push({ kind: 'text', text, location: source.locate(at) });
    if (!match) break;
    parts.push(parseField(match[0], source.locate(match.index)));
    at = match.index + match[0].length;
  }
  return parts;
}

export function parseField(typed: string, location: Field['location']): Field {
  const [path = '', ...filters] = typed.slice(1, -1).split(/ ?\| ?/);
  const [name = '', ...keys] = path.split('.');
  return { kind: 'field', name, keys, filters, typed, location };
}

/** Whether a merge field can name a property so. */
export function isFieldKey(name: string): boolean {
  return new RegExp(`^${KEY}$`, 'u').test(name);
}
