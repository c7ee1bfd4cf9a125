import { type Token, tokenize } from './lexer.ts';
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
    const expected = `</s:${tag.name}>, ${inside(tag.name, tag.location)}`;
    source.problems.push(syntaxError(found, expected, location, 'Close it where its block ends.'));
  };

  const close = (name: string, location: Location): void => {
    const found = `</s:${name}>`;
    const depth = open.findLastIndex(({ tag }) => tag.name === name);
    const [opening, ...unclosed] = depth === -1 ? [] : open.splice(depth);
    const block = (opening ? unclosed : open).findLast(isBlock);
    if (block) complain(found, block, location);
    else if (!opening) source.problems.push(syntaxError(found, `<s:${name}> before it`, location));
    if (opening) nodes[opening.index] = { ...opening.tag, children: nodes.splice(opening.index + 1) };
  };

  const tokens = tokenize(source, start, end);
  for (const [index, token] of tokens.entries()) {
    if (token.kind === 'open') {
      if (!token.selfClosing) open.push({ tag: token.tag, index: nodes.length });
      nodes.push(token.tag);
    } else if (token.kind === 'close') {
      // The entry of a form is its opening tag alone, so either way of closing it ends its body in </form>.
      if (token.name === 'form') nodes.push({ kind: 'text', text: '</form>', location: token.location });
      close(token.name, token.location);
    } else if (token.kind === 'form-end') {
      nodes.push({ ...token, kind: 'text' });
      if (endsForm(open, tokens, index)) close('form', token.location);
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

/** Whether the `</form>` at `position` closes an `<s:form>` without cutting through a tag that closes later. */
function endsForm(open: readonly OpenTag[], tokens: readonly Token[], position: number): boolean {
  const depth = open.findLastIndex(({ tag }) => tag.name === 'form');
  if (depth === -1) return false;
  const waiting = new Set(open.slice(depth).map(({ tag }) => tag.name));
  for (let at = position + 1; at < tokens.length && waiting.size > 0; at++) {
    const token = tokens[at];
    if (token?.kind === 'open') waiting.delete(token.tag.name);
    else if (token?.kind === 'close' && waiting.has(token.name)) return false;
  }
  return !open.slice(depth).some(isBlock);
}
