import type { BuiltInTag } from '../compiler/expansion.ts';
import { syntaxError } from '../parser/source.ts';
import type { Location, SyntaxNode } from '../parser/syntax.ts';
import { nameArgument } from './arguments.ts';

export interface LayoutChoice {
  readonly layout: string;
  readonly location?: Location;
  readonly rest: readonly SyntaxNode[];
}

/** Splits a view into the layout that it asks for and everything else. */
export function takeLayout(view: readonly SyntaxNode[]): LayoutChoice {
  const index = view.findIndex((node) => node.kind === 'tag' && node.name === 'layout');
  const tag = view[index];
  if (tag?.kind !== 'tag') return { layout: 'default', rest: view };
  const rest = [...view.slice(0, index), ...tag.children, ...view.slice(index + 1)];
  return { layout: nameArgument(tag), location: tag.location, rest };
}

export const strayLayout: BuiltInTag = (tag) => {
  throw syntaxError('<s:layout>', 'it only once, in a view and outside other tags', tag.location);
};
