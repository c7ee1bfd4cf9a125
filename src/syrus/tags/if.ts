import type { BuiltInTag } from '../compiler/expansion.ts';
import type { Branch, PageNode } from '../compiler/tree.ts';
import { inside, syntaxError } from '../parser/source.ts';
import type { SyntaxNode, TagNode } from '../parser/syntax.ts';
import { isTrue } from '../runtime/compare.ts';

export const ifTag: BuiltInTag = (tag, scope, page) => {
  const branches: Branch[] = [];
  for (const { opener, nodes } of splitBranches(tag)) {
    const test = opener.condition && page.resolver.condition(opener.condition, scope);
    if (test?.kind === 'literal' && !isTrue(test.value)) continue;
    const condition = test?.kind === 'literal' ? undefined : test;
    const earlier = branches.map((branch) => ({ ...branch, children: [] }));
    const enclose = (children: readonly PageNode[]): readonly PageNode[] =>
      scope.enclose([{ kind: 'choice', branches: [...earlier, { condition, children }] }]);
    branches.push({ condition, children: page.expand(nodes, { ...scope, enclose }) });
    if (!condition) break;
  }
  return branches[0]?.condition ? [{ kind: 'choice', branches }] : [...(branches[0]?.children ?? [])];
};

export const strayBranch: BuiltInTag = (tag) => {
  throw syntaxError(`<s:${tag.name}>`, 'it directly inside an <s:if>', tag.location);
};

export function isBranch(node: SyntaxNode): boolean {
  return node.kind === 'tag' && (node.name === 'else' || node.name === 'elseif');
}

function splitBranches(tag: TagNode): { opener: TagNode; nodes: SyntaxNode[] }[] {
  let current = { opener: tag, nodes: [] as SyntaxNode[] };
  const branches = [current];
  for (const node of tag.children) {
    if (node.kind !== 'tag' || !isBranch(node)) {
      current.nodes.push(node);
    } else if (current.opener.name === 'else') {
      throw syntaxError(`<s:${node.name}> after <s:else>`, `</s:if>, ${inside('if', tag.location)}`, node.location);
    } else if (node.attributes.size > 0) {
      throw syntaxError('more text in <s:else>', '<s:else> alone, or <s:elseif …>', node.location);
    } else {
      current = { opener: node, nodes: [...node.children] };
      branches.push(current);
    }
  }
  return branches;
}
