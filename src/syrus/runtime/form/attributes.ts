import { escapeHtml } from '../../escaping/escapers.ts';
import type { Attributes } from '../../types.ts';
import { isTrue } from '../compare.ts';

export type HtmlAttributes = Readonly<Record<string, string | boolean | undefined>>;

/** HTML reads these by their presence, so `required="0"` has to be left out. */
export const HTML_FLAGS = [
  'required',
  'disabled',
  'readonly',
  'multiple',
  'autofocus',
  'hidden',
  'novalidate',
  'formnovalidate',
];

export function isOn(value: unknown): boolean {
  return isTrue(value) && value !== 'false';
}

export function flagsOf(given: Attributes): Record<string, boolean> {
  return Object.fromEntries(HTML_FLAGS.map((flag) => [flag, isOn(given[flag])]));
}

/** Attributes as HTML, each after a space. Only for plain text: no URL, script or style. Empty ones are left out. */
export function writeAttributes(attributes: HtmlAttributes): string {
  let html = '';
  for (const [name, value] of Object.entries(attributes)) {
    if (value) html += value === true ? ` ${name}` : ` ${name}="${escapeHtml(value)}"`;
  }
  return html;
}
