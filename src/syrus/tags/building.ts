// The parts from which library tags are built.
import { flagExpression } from '../compiler/entries.ts';
import type { Expansion } from '../compiler/expansion.ts';
import { readProperty } from '../compiler/resolver.ts';
import { attributeExpression, type Binding, type Scope } from '../compiler/scope.ts';
import type { Capture, Expression, PageNode } from '../compiler/tree.ts';
import type { TagNode } from '../parser/syntax.ts';
import type { tagFunctions } from '../runtime/tag-functions.ts';

/** A node that works something out, and the value, which the nodes after it may use. */
export interface Step {
  readonly node: PageNode;
  readonly result: Expression & { readonly kind: 'local' };
}

export interface CallOptions {
  /** The attributes that the function gets. The default is all of them. */
  readonly only?: readonly string[];
  /** The attributes that a bare word turns on. */
  readonly flags?: readonly string[];
  /** More values for the function. */
  readonly values?: Readonly<Record<string, Expression>>;
  /** Whether the function may return a promise. */
  readonly waits?: boolean;
}

/** Calls a function of the runtime with the tag's attributes, for each request. */
export function callRuntime(
  name: keyof typeof tagFunctions,
  tag: TagNode,
  scope: Scope,
  page: Expansion,
  { only, flags = [], values = {}, waits = false }: CallOptions = {},
): Step {
  const attributes = new Map<string, Expression>();
  for (const [key, parts] of tag.attributes) {
    if (only && !only.includes(key)) continue;
    const value = page.resolver.attribute(parts, scope, tag.location);
    attributes.set(key, flags.includes(key) ? flagExpression(value) : attributeExpression(value));
  }
  for (const [key, value] of Object.entries(values)) attributes.set(key, value);
  const id = page.newId('result');
  const node: PageNode = { kind: 'call', id, name, attributes, waits, tag: tag.name, location: tag.location };
  return { node, result: { kind: 'local', id } };
}

/** Renders nodes into a value instead of the page. */
export function capture(children: readonly PageNode[], page: Expansion, as: Capture['as'] = 'html'): Step {
  const id = page.newId('captured');
  return { node: { kind: 'capture', id, as, appends: false, children }, result: { kind: 'local', id } };
}

/** Adds HTML to an earlier capture. */
export function divert(id: string, children: readonly PageNode[]): PageNode {
  return { kind: 'capture', id, as: 'html', appends: true, children };
}

/** Properties of a value, each as a name of its own for an entry. */
export function properties(owner: Expression, keys: readonly string[]): Record<string, Expression> {
  return Object.fromEntries(keys.map((key) => [key, readProperty(owner, key)]));
}

/** A name that stands for parts of the page, as `~contents~` does. */
export function fragment(expand: () => PageNode[]): Binding {
  return { kind: 'contents', isBlank: false, expand };
}

/** A name that stands for HTML which is escaped already. */
export function finishedHtml(value: Expression, { name, location }: TagNode): Binding {
  return fragment(() => [{ kind: 'output', value, escaping: 'raw', typed: `<s:${name}>`, location }]);
}

/** Repeats nodes for each item of a list that a runtime function gave. */
export function loopOver(
  list: Expression,
  { location }: TagNode,
  page: Expansion,
  expand: (item: Expression) => PageNode[],
): PageNode {
  const item = page.newId('item');
  return { kind: 'loop', list, item, key: undefined, children: expand({ kind: 'local', id: item }), location };
}
