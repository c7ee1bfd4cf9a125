import { readFileSync } from 'node:fs';
import { html, type StackElement, type Tag } from 'apex-ts';

const read = (path: string): string => readFileSync(new URL(`../../../../views/${path}`, import.meta.url), 'utf8');

const examples = read('html/gallery.html').matchAll(/<s:example title="([^"]+)">(.*?)<\/s:example>/gs);
const sources = new Map(Array.from(examples, ([, title, body = '']) => [title, body.replace(/^ {2}/gm, '').trim()]));
// The layout tags work only in a layout, so their example is the gallery's own.
sources.set('Layouts', read('themes/default/layouts/gallery.html'));

/** Shows its body twice: rendered, and as gallery.html spells it. Both come from one text, so they cannot differ. */
export default class Example implements Tag {
  render(entry: string, e: StackElement): string {
    return entry.replace('~source~', () => html`${sources.get(e.getAttr('title', ''))}`);
  }
}
