import type { BuiltInTag } from '../compiler/expansion.ts';

export const pageContents: BuiltInTag = (tag, scope, page) =>
  page.expand(page.view, { ...page.enter('<s:page_contents>', scope, tag.location), bindings: scope.loopVariables });
