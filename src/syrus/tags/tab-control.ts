import type { BuiltInTag } from '../compiler/expansion.ts';
import { readProperty } from '../compiler/resolver.ts';
import type { Scope } from '../compiler/scope.ts';
import type { PageNode } from '../compiler/tree.ts';
import type { TagNode } from '../parser/syntax.ts';
import { callRuntime, capture, finishedHtml, fragment, loopOver, properties } from './building.ts';
import { expandWith } from './children.ts';

/** Which tab is open depends on all of them, so the pages are gathered first and shown afterwards. */
export const tabControl: BuiltInTag = (tag, scope, page) => {
  const control = callRuntime('tabs', tag, scope, page, { only: ['id'] });
  const gather = (tab: TagNode, inner: Scope): PageNode[] => {
    if (!tab.attributes.has('name')) {
      return [notice('TEMPLATE_MISSING_ATTRIBUTE', 'is missing the required attribute name', tab)];
    }
    const body = capture(page.expand(tab.children, inner), page);
    const values = { control: control.result, body: body.result };
    return [body.node, callRuntime('addTab', tab, inner, page, { flags: ['active'], values }).node];
  };
  const rest = capture(expandWith({ tab_page: gather }, tag.children, scope, page), page);
  const tabs = callRuntime('chooseTab', tag, scope, page, { only: [], values: { control: control.result } });
  const id = readProperty(control.result, 'id');
  const pages = fragment(() => [
    loopOver(tabs.result, tag, page, (tab) => {
      const contents = finishedHtml(readProperty(tab, 'body'), tag);
      const values = { ...properties(tab, ['id', 'name', 'is_active']), control_id: id, contents };
      return page.entry(tag, scope, { name: 'tab_control.page', values });
    }),
  ]);
  const values = { id, pages, contents: finishedHtml(rest.result, tag) };
  return [control.node, rest.node, tabs.node, ...page.entry(tag, scope, { values })];
};

export const strayTabPage: BuiltInTag = (tag) => [
  notice('TEMPLATE_UNKNOWN_TAG', 'exists only inside a tab_control', tag),
];

function notice(code: string, problem: string, { name, location }: TagNode): PageNode {
  return { kind: 'notice', notice: { code, problem: `The tag <s:${name}> ${problem}.`, location } };
}
