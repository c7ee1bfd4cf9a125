import type { MaybePromise } from '../../support/maybe-promise.ts';
import type { Attributes } from '../types.ts';

let renderer: { render(source: string): string } | undefined;

/** HTML in the source stays text, and markdown-it makes no link of a script's address. */
export function markdown({ source }: Attributes): MaybePromise<string> {
  if (renderer) return renderer.render(String(source));
  return import('markdown-it').then(({ default: MarkdownIt }) => {
    renderer ??= new MarkdownIt({ html: false });
    return renderer.render(String(source));
  });
}
