import type { StackElement, Tag } from 'apex-ts';

/** `<s:stock count="3">` puts a count into words, inside the theme's [[stock]] entry. */
export default class Stock implements Tag {
  render(entry: string, e: StackElement): string {
    const count = Number(e.getAttr('count'));
    if (count === 0) return entry.replace('~availability~', 'Sold out');
    return entry.replace('~availability~', count < 5 ? `Only ${count} left` : 'In stock');
  }
}
