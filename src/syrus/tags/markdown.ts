import type { BuiltInTag } from '../compiler/expansion.ts';
import type { SyntaxNode } from '../parser/syntax.ts';
import { callRuntime, capture, finishedHtml } from './building.ts';

export const markdown: BuiltInTag = (tag, scope, page) => {
  const source = capture(page.expand(dedent(tag.children), scope), page, 'text');
  const html = callRuntime('markdown', tag, scope, page, { only: [], values: { source: source.result }, waits: true });
  return [source.node, html.node, ...page.entry(tag, scope, { values: { contents: finishedHtml(html.result, tag) } })];
};

/** Markdown reads indented lines as code, so the template's own indentation goes. That of merged values stays. */
function dedent(nodes: readonly SyntaxNode[]): SyntaxNode[] {
  const outline = nodes.map((node) => (node.kind === 'text' ? node.text : '~')).join('');
  const widths = Array.from(outline.matchAll(/\n([ \t]*)\S/g), ([, blanks = '']) => blanks.length);
  const width = widths.length > 0 ? widths.reduce((least, next) => Math.min(least, next)) : 0;
  const indentation = new RegExp(`\\n[ \\t]{0,${width}}`, 'g');
  const strip = (node: SyntaxNode): SyntaxNode => {
    if (node.kind === 'text') return { ...node, text: node.text.replace(indentation, '\n') };
    return node.kind === 'tag' ? { ...node, children: node.children.map(strip) } : node;
  };
  return nodes.map(strip);
}
