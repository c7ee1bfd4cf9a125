// A tag class fills its HTML with replace('~open~', …). While it runs, the tildes of merged values are
// written as a character reference that nobody types, so that only the author's own fields can match.
const SHIELDED_TILDE = '&#x007e;';

export function shield(html: string): string {
  return html.replaceAll('~', SHIELDED_TILDE);
}

export function unshield(html: string): string {
  return html.replaceAll(SHIELDED_TILDE, '~');
}
