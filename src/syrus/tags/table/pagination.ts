import type { BuiltInTag } from '../../compiler/expansion.ts';
import { readProperty } from '../../compiler/resolver.ts';
import { callRuntime, fragment, loopOver, properties } from '../building.ts';
import { readHref } from './href.ts';

export const PAGING_ATTRIBUTES = [
  'data',
  'total_rows',
  'rows_per_page',
  'current_page',
  'max_items',
  'prefix',
  'pgn_href',
];

const FIGURES = ['total_rows', 'total_pages', 'current_page', 'first_row', 'last_row'];

export const pagination: BuiltInTag = (tag, scope, page) => {
  const href = readHref(tag.attributes.has('href') ? 'href' : 'pgn_href', tag, scope, page);
  const paging = callRuntime('paging', tag, scope, page, {
    only: PAGING_ATTRIBUTES,
    values: { href: href.base.result },
  });
  const items = fragment(() => [
    loopOver(readProperty(paging.result, 'items'), tag, page, (item) => {
      const values = {
        ...properties(item, ['kind', 'page', 'is_current']),
        href: href.script(properties(item, ['page'])) ?? readProperty(item, 'href'),
      };
      return page.entry(tag, scope, { name: 'pagination.item', values });
    }),
  ]);
  const values = { ...properties(paging.result, FIGURES), items };
  return [href.base.node, paging.node, ...page.entry(tag, scope, { values, omit: [...PAGING_ATTRIBUTES, 'href'] })];
};
