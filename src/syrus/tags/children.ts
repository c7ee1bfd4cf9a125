import type { Expansion } from '../compiler/expansion.ts';
import type { Scope } from '../compiler/scope.ts';
import type { PageNode } from '../compiler/tree.ts';
import type { SyntaxNode, TagNode } from '../parser/syntax.ts';

type ChildTag = (tag: TagNode, scope: Scope) => PageNode[];

/** Expands a tag's body, in which `childTags` have a meaning. Inside those children they have none. */
export function expandWith(
  childTags: Readonly<Record<string, ChildTag>>,
  nodes: readonly SyntaxNode[],
  scope: Scope,
  page: Expansion,
): PageNode[] {
  const known = new Map(scope.childTags);
  for (const [name, expand] of Object.entries(childTags)) {
    known.set(name, (child, inner) => expand(child, { ...inner, childTags: scope.childTags }));
  }
  return page.expand(nodes, { ...scope, childTags: known });
}
