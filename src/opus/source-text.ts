import stringWidth from 'string-width';

const LINE_WIDTH = 120;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** A piece of generated code that is laid out on one line if it fits, as a formatter would. */
export type Code = string | Group;

export interface Group {
  readonly open: string;
  readonly items: readonly Code[];
  readonly close: string;
  /** Puts each item on its own line even if all would fit on one. */
  readonly expanded?: boolean;
}

/** A string literal. Whatever could end it, or hide in it unseen, is escaped. */
export function literal(text: string): string {
  const quote = text.split("'").length > text.split('"').length ? '"' : "'";
  const escaped = text
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replaceAll('${', '\\u0024{')
    .replace(/(?! )[\p{C}\p{Z}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
  return quote + escaped + quote;
}

export function propertyKey(name: string): string {
  // Written plainly, this key would set the object's prototype.
  if (name === '__proto__') return `[${literal(name)}]`;
  return isIdentifier(name) ? name : literal(name);
}

export function member(object: string, name: string): string {
  return isIdentifier(name) ? `${object}.${name}` : `${object}[${literal(name)}]`;
}

function isIdentifier(name: string): boolean {
  // Letters outside ASCII are valid in names; marks and symbols are left to quoting.
  return IDENTIFIER.test(name.replace(/\p{L}/gu, 'a'));
}

export function fits(line: string): boolean {
  return stringWidth(line) <= LINE_WIDTH;
}

export function layOut(code: Code, indent = '', end = ''): string[] {
  const line = indent + flatten(code) + end;
  if (typeof code === 'string' || code.items.length === 0 || (!code.expanded && fits(line))) return [line];
  return [
    indent + code.open,
    ...code.items.flatMap((item) => layOut(item, `${indent}  `, ',')),
    indent + code.close + end,
  ];
}

function flatten(code: Code): string {
  if (typeof code === 'string') return code;
  const padding = code.open.endsWith('{') && code.items.length > 0 ? ' ' : '';
  return code.open + padding + code.items.map(flatten).join(', ') + padding + code.close;
}
