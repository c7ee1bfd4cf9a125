import type { BuiltInTag } from '../compiler/expansion.ts';
import { syntaxError } from '../parser/source.ts';
import { fixedAttribute, nameArgument } from './arguments.ts';

export const include: BuiltInTag = (tag, scope, page) => page.include(nameArgument(tag), scope, tag.location);

/** Apex's older spelling, `<s:theme include="header.html">`. */
export const themeInclude: BuiltInTag = (tag, scope, page) => {
  const name = fixedAttribute(tag, 'include');
  if (!name) throw syntaxError('<s:theme> without a file', 'include="header.html"', tag.location);
  return page.include(name, scope, tag.location);
};
