import type { BuiltInTag } from '../compiler/expansion.ts';
import { fragment } from './building.ts';
import { expandWith } from './children.ts';

/** A tag such as `breadcrumbs`, whose `<s:item>` children each render the entry `breadcrumbs.item`. */
export const itemList: BuiltInTag = (tag, scope, page) => {
  const name = `${tag.name}.item`;
  const contents = fragment(() =>
    expandWith({ item: (item, inner) => page.entry(item, inner, { name }) }, tag.children, scope, page),
  );
  return page.entry(tag, scope, { values: { contents } });
};
