import type { SyntaxNode } from '../../parser/syntax.ts';
import { isBranch } from '../if.ts';

// Unicode keeps these three for a program's own use.
export const FIELD = '\uFDD0';
export const TAG = '\uFDD1';
export const BRANCH = '\uFDD2';

/** Neighbouring nodes as one text, with one character for each field or tag, so that patterns can find HTML in them. */
export class Outline {
  readonly text: string;
  readonly #parts: { readonly node: SyntaxNode; readonly start: number; readonly end: number }[] = [];

  constructor(nodes: readonly SyntaxNode[]) {
    let text = '';
    for (const node of nodes) {
      const start = text.length;
      text += node.kind === 'text' ? node.text : standIn(node);
      this.#parts.push({ node, start, end: text.length });
    }
    this.text = text;
  }

  slice(from: number, to = this.text.length): SyntaxNode[] {
    return this.#parts
      .filter(({ start, end }) => Math.max(start, from) < Math.min(end, to))
      .map(({ node, start }) =>
        node.kind === 'text' ? { ...node, text: node.text.slice(Math.max(0, from - start), to - start) } : node,
      );
  }
}

function standIn(node: SyntaxNode): string {
  if (node.kind === 'field') return FIELD;
  return isBranch(node) ? BRANCH : TAG;
}
