import { parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import { contextFor, type Setup, views } from './support.ts';

export type Element = Tree.Element;

export function descendants(node: Tree.ParentNode): Element[] {
  return node.childNodes.flatMap((child) => ('tagName' in child ? [child, ...descendants(child)] : []));
}

export function attribute(element: Element, name: string) {
  return element.attrs.find((other) => other.name === name)?.value;
}

export function textOf(node: Tree.Node): string {
  const text = (inner) => (inner.nodeName === '#text' ? inner.value : (inner.childNodes ?? []).map(text).join(''));
  return text(node).replace(/\s+/g, ' ').trim();
}

/** Takes steps such as `tfoot .pagination a`. */
export function select(root: Tree.ParentNode, selector: string): Element[] {
  const matches = (element: Element, step: string) =>
    step.startsWith('.') ? attribute(element, 'class')?.split(' ').includes(step.slice(1)) : element.tagName === step;
  let found = [root];
  for (const step of selector.split(' ')) {
    found = [...new Set(found.flatMap(descendants))].filter((element) => matches(element, step));
  }
  return found as Element[];
}

/** A template's page as a browser would read it. */
export async function parsed(
  template: string,
  variables = {},
  { query = '', ...setup }: Setup & { query?: string } = {},
) {
  const html = await views(template, setup).engine.page('page')({ ...contextFor(variables, setup.classes), query });
  const document = parse(html);
  const all = (selector: string) => select(document, selector);
  return {
    html,
    all,
    texts: (selector: string) => all(selector).map(textOf),
    values: (selector: string, name: string) => all(selector).map((element) => attribute(element, name)),
  };
}
