import type { BuiltInTag, Expansion } from '../../compiler/expansion.ts';
import { readProperty } from '../../compiler/resolver.ts';
import type { Scope } from '../../compiler/scope.ts';
import type { PageNode } from '../../compiler/tree.ts';
import type { TagNode } from '../../parser/syntax.ts';
import { HTML_FLAGS } from '../../runtime/form/attributes.ts';
import { callRuntime, capture, finishedHtml, fragment, properties } from '../building.ts';

const FLAGS = [...HTML_FLAGS, 'file_upload'];

/** The body is rendered first, since the opening tag depends on it: on a file field, and on the messages left over. */
export const form: BuiltInTag = (tag, scope, page) => {
  const opening = page.later(() => {
    const $hasRivals = { kind: 'literal', value: hasRivals(tag, scope, page) } as const;
    return [
      callRuntime('openForm', tag, scope, page, { only: ['action', 'method', 'id'], values: { $hasRivals } }).node,
    ];
  });
  const body = capture(page.expand(tag.children, scope), page);
  const { node, result } = callRuntime('closeForm', tag, scope, page, {
    only: ['method', 'enctype', ...FLAGS],
    flags: FLAGS,
    values: tag.children.length > 0 ? { $body: body.result } : {},
  });

  let isBodyShown = false;
  const showBody = (): PageNode[] => {
    isBodyShown = true;
    return [{ kind: 'output', value: body.result, escaping: 'raw', typed: '<s:form>', location: tag.location }];
  };
  const values = {
    ...properties(result, ['method', 'enctype']),
    control: finishedHtml(readProperty(result, 'control'), tag),
    contents: fragment(() => [...start(), ...showBody()]),
  };
  const start = (): PageNode[] =>
    page.snippet(
      'form.start',
      new Map(Object.entries(properties(result, ['marker', 'messages']))),
      scope,
      tag.location,
    );
  const entry = page.entry(tag, scope, { values, omit: FLAGS });
  return [opening, body.node, node, ...entry, ...(isBodyShown ? [] : [...start(), ...showBody()])];
};

/** Whether another form of the page, or another turn of a loop, may post to the same address. */
function hasRivals(tag: TagNode, scope: Scope, page: Expansion): boolean {
  if (scope.loopVariables.size > 0) return true;
  return [...page.tags.keys()].some(
    (other) =>
      other !== tag &&
      other.name === 'form' &&
      asTyped(other, 'method').toLowerCase() !== 'get' &&
      asTyped(other, 'action') === asTyped(tag, 'action'),
  );
}

function asTyped({ attributes }: TagNode, name: string): string {
  return (attributes.get(name) ?? []).map((part) => (part.kind === 'text' ? part.text : part.typed)).join('');
}
