// What form validation and the form tags agree on.
import { changeCase } from './letter-case.ts';

/** The hidden field by which a page with several forms tells which one was posted. */
export const FORM_MARKER = '_form';

/** A message that stands apart from its field has to name it. */
export function strayMessage(field: string, message: string): string {
  return `${changeCase(field, 'phrase')}: ${message}`;
}
