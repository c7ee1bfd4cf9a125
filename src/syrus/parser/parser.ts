import { tokenize } from './lexer.ts';
import { inside, type Source, syntaxError } from './source.ts';
import type { Location, SyntaxNode, TagNode } from './syntax.ts';

/** These mean nothing without their closing tag. Any other tag may stand alone. */
const BLOCKS = new Set(['if', 'foreach', 'var']);

interface OpenTag {
  readonly tag: TagNode;
  readonly index: number;
}

/** Builds the tree for a stretch of a file. Mistakes go to `source.problems`. */
export function parse(source: Source, start = 0, end = source.text.length): SyntaxNode[] {
  // Whether a tag has a body shows only at its closing tag, so nodes stay flat until one claims them.
  const nodes: SyntaxNode[] = [];
  const open: OpenTag[] = [];

  const complain = (found: string, { tag }: OpenTag, location: Location): void => {
    source.problems.push(syntaxError(found, `</s:${tag.name}>, ${inside(tag.name, tag.location)}`, location));
  };

  for (const token of tokenize(source, start, end)) {
    if (token.kind === 'open') {
      if (!token.selfClosing) open.push({ tag: token.tag, index: nodes.length });
      nodes.push(token.tag);
    } else if (token.kind === 'close') {
      const found = `</s:${token.name}>`;
      const depth = open.findLastIndex(({ tag }) => tag.name === token.name);
      const [opening, ...unclosed] = depth === -1 ? [] : open.splice(depth);
      const block = (opening ? unclosed : open).findLast(isBlock);
      if (block) complain(found, block, token.location);
      else if (!opening) source.problems.push(syntaxError(found, `<s:${token.name}> before it`, token.location));
      if (opening) nodes[opening.index] = { ...opening.tag, children: nodes.splice(opening.index + 1) };
    } else {
      nodes.push(token);
    }
  }
  for (const block of open.filter(isBlock).reverse()) complain('the end of the template', block, block.tag.location);
  return nodes;
}

function isBlock({ tag }: OpenTag): boolean {
  return BLOCKS.has(tag.name);
}
