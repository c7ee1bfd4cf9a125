// Each takes any value and gives text that is safe at one kind of place. placement.ts chooses among them.
import { toJson, toText } from './to-text.ts';
import { isHarmlessName, isHarmlessUrl } from './vetting.ts';

const HTML_SPECIAL = /["&'<>]/;
const CSS_COLOUR = /^(?:rgba?|hsla?|oklch)\([\d\s.,%/-]*\)$/i;

export function escapeHtml(value: unknown): string {
  if (typeof value === 'number') return `${value}`;
  const text = typeof value === 'string' ? value : toText(value);
  if (!HTML_SPECIAL.test(text)) return text;
  let escaped = '';
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 62) continue;
    let entity: string;
    if (code === 38) entity = '&amp;';
    else if (code === 60) entity = '&lt;';
    else if (code === 62) entity = '&gt;';
    else if (code === 34) entity = '&quot;';
    else if (code === 39) entity = '&#39;';
    else continue;
    escaped += text.slice(copied, at) + entity;
    copied = at + 1;
  }
  return escaped + text.slice(copied);
}

export function escapeUnquoted(value: unknown): string {
  return escapeHtml(value).replace(/[\t\n\f\r =`]/g, toReference);
}

export function escapeComment(value: unknown): string {
  return escapeHtml(value).replace(/[-!]/g, toReference);
}

/** Straight after a `<`, a letter would start a tag. */
export function escapeAfterBracket(value: unknown): string {
  return escapeHtml(value).replace(/^[a-z/!?]|^$/i, (first) => (first ? toReference(first) : ' '));
}

export function escapeName(value: unknown): string {
  const name = value === false ? '' : toText(value);
  return isHarmlessName(name) ? name : '';
}

export function escapeUrl(value: unknown): string {
  const url = toText(value).replace(/\p{Cc}/gu, '');
  return isHarmlessUrl(url) ? url : 'about:invalid#blocked';
}

export function escapeUrlComponent(value: unknown): string {
  if (typeof value === 'number') return `${value}`;
  const text = toText(value);
  return /^[\w.-]*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD'));
}

export function escapeUrlPath(value: unknown): string {
  return escapeUrlComponent(value).replace(/%(?:2F|3A|40|2B|2C|3B)/g, decodeURIComponent);
}

/**
 * Safe between any of the three quotes, in a comment, and in a javascript: URL, which is percent-decoded first.
 * Its ends cannot complete a tag or an HTML comment that the author's text begins or ends.
 */
export function escapeScriptString(value: unknown): string {
  return toText(value).replace(/[\p{Cc}\u2028\u2029"'`\\<>&${%*]|^[/!]|^s(?=cript)|-$/giu, toUnicodeEscape);
}

export function escapeScriptValue(value: unknown): string {
  return escapeScriptJson(toJson(value));
}

/** For text that is JSON already. These characters occur only inside its strings. */
export function escapeScriptJson(json: unknown): string {
  return toText(json).replace(/[\u2028\u2029'`<>&%]/g, toUnicodeEscape);
}

export function escapePattern(value: unknown): string {
  return toText(value).replace(/\W/g, toUnicodeEscape) || '(?:)';
}

export function escapeStyle(value: unknown): string {
  const text = toText(value);
  if (CSS_COLOUR.test(text)) return text;
  return text.replace(/[^\w #%.,+/\u00a0-\uffff-]/g, (character) => `\\${character.charCodeAt(0).toString(16)} `);
}

function toReference(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}

function toUnicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
