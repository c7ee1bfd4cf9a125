import type { BuiltInTag } from '../compiler/expansion.ts';
import { readProperty } from '../compiler/resolver.ts';

/** Renders the theme's `callouts` entry once for each message. */
export const callouts: BuiltInTag = ({ location }, scope, page) => {
  const item = page.newId('callout');
  const values = new Map(['message', 'type'].map((key) => [key, readProperty({ kind: 'local', id: item }, key)]));
  const children = page.snippet('callouts', values, scope, location);
  return [{ kind: 'loop', list: { kind: 'context', name: 'callouts' }, item, key: undefined, children, location }];
};
