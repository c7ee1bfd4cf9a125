import type { Token } from '../parse/tokenizer.ts';

/** What stands between a pair of parentheses. */
export interface Group {
  readonly kind: 'group';
  readonly key: '(';
  readonly nodes: Node[];
}

export type Node = Token | Group;

export function toTree(tokens: readonly Token[]): Node[] {
  const outer: Node[][] = [];
  let nodes: Node[] = [];
  for (const token of tokens) {
    if (token.key === '(') {
      const group: Group = { kind: 'group', key: '(', nodes: [] };
      nodes.push(group);
      outer.push(nodes);
      nodes = group.nodes;
    } else if (token.key === ')') nodes = outer.pop() ?? nodes;
    else nodes.push(token);
  }
  return nodes;
}

export function splitAt(nodes: readonly Node[], ...keys: string[]): Node[][] {
  const parts: Node[][] = nodes.length > 0 ? [[]] : [];
  for (const node of nodes) {
    if (keys.includes(node.key)) parts.push([]);
    else parts.at(-1)?.push(node);
  }
  return parts;
}
