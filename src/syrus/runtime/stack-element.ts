import { escapeHtml } from '../escaping/escapers.ts';

/** One use of an `<s:…>` tag, as its class sees it. */
export class StackElement {
  /** @internal */
  body = '';
  /** @internal */
  children: StackElement[] = [];
  /** @internal The attributes that hold merged values, as HTML that is escaped for the kind of attribute. */
  readonly escaped: Record<string, string> = {};
  readonly #tag: string;
  readonly #attributes: Readonly<Record<string, string>>;

  constructor(tag: string, attributes: Readonly<Record<string, string>> = {}) {
    this.#tag = tag;
    this.#attributes = attributes;
  }

  /** The name without `s:`. */
  getTag(): string {
    return this.#tag;
  }

  /** Plain text, not escaped. */
  getAttr(name: string): string | undefined;
  getAttr(name: string, fallback: string): string;
  getAttr(name: string, fallback?: string): string | undefined {
    return Object.hasOwn(this.#attributes, name) ? this.#attributes[name] : fallback;
  }

  getAttrAll(): Record<string, string> {
    return { ...this.#attributes };
  }

  /** The attributes as HTML: `id="a" title="A &amp; B"`. */
  getAttrString(): string {
    return Object.entries(this.#attributes)
      .map(([name, value]) => `${name}="${Object.hasOwn(this.escaped, name) ? this.escaped[name] : escapeHtml(value)}"`)
      .join(' ');
  }

  /** The rendered HTML between the opening and the closing tag. */
  getBody(): string {
    return this.body;
  }

  /** The `<s:…>` tags directly inside this one, after `if` and `foreach` have run; with `tag`, only those. */
  getChildren(tag?: string): StackElement[] {
    return this.children.filter((child) => tag === undefined || child.getTag() === tag);
  }
}
