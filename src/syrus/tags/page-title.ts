import type { BuiltInTag, Expansion } from '../compiler/expansion.ts';
import type { Scope } from '../compiler/scope.ts';
import type { PageNode } from '../compiler/tree.ts';
import { parseField } from '../parser/fields.ts';
import { MAX_NESTING, type SyntaxNode, type TagNode, type Text } from '../parser/syntax.ts';
import { isTrue } from '../runtime/compare.ts';
import { isBranch } from './if.ts';
import { showSections } from './yield.ts';

/** The tag that markHeading puts around a view's first h1. No author can type its name. */
export const HEADING = '#heading';

// Comments, scripts and the like are matched only to be stepped over.
const HEADING_START = /<!--[\s\S]*?(?:-->|$)|<(script|textarea|template)\b[\s\S]*?(?:<\/\1|$)|(<h1(?=[\s>]))/gi;
const HEADING_END = /<\/h1\s*>/i;
const OPEN_HEADING = /<h[1-6]\b[^<>]*>[^<]*$/i;
const OPEN_TITLE_OR_HEADING = /<(?:title|h[1-6])\b[^<>]*>[^<]*$/i;

export const pageTitle: BuiltInTag = (tag, scope, page) => {
  const inner = page.enter('<s:yield page_title>', scope, tag.location);
  const title = page.later(() => {
    const headings = page.sections.filter(({ name }) => name === HEADING);
    return headings.length > 0 ? showSections(headings, inner, page) : assignedTitle(tag, scope, page);
  });
  const textOnly = isTextOnly(tag, page.tags.get(tag) ?? '');
  return [textOnly ? { kind: 'text-only', children: [title], location: tag.location } : title];
};

/** The heading stays where it is if the page has no place to move it to. */
export const heading: BuiltInTag = (tag, scope, page) => {
  page.sections.push({ name: HEADING, tag, scope });
  const showsHeading = ([other, before]: [TagNode, string]): boolean =>
    other.name === 'page_title' && (OPEN_HEADING.test(before) || !isTextOnly(other, before));
  const moves = (): boolean => [...page.tags].some(showsHeading);
  return [page.later(() => (moves() ? [] : page.expand(tag.children, scope)))];
};

export function markHeading(view: readonly SyntaxNode[]): readonly SyntaxNode[] {
  return mark(view, 0) ?? view;
}

function mark(nodes: readonly SyntaxNode[], depth: number): SyntaxNode[] | undefined {
  for (const [index, node] of nodes.entries()) {
    const replacement = node.kind === 'tag' ? markInside(node, depth + 1) : undefined;
    if (replacement) return nodes.with(index, replacement);
    if (node.kind !== 'text') continue;
    const start = [...node.text.matchAll(HEADING_START)].find((match) => match[2])?.index;
    if (start === undefined) continue;
    const [before, opening] = split(node, start);
    const rest = wrapHeading([opening, ...nodes.slice(index + 1)]);
    return rest && [...nodes.slice(0, index), before, ...rest];
  }
  return undefined;
}

/** Each branch of an `if` may bring its own heading. Those in loops and sections stay in place. */
function markInside(tag: TagNode, depth: number): TagNode | undefined {
  if (tag.name === 'foreach' || tag.name === 'var' || depth > MAX_NESTING) return undefined;
  const branches: SyntaxNode[][] = [[]];
  for (const child of tag.children) {
    if (isBranch(child)) branches.push([]);
    branches.at(-1)?.push(child);
  }
  const marked = branches.map((branch) => mark(branch, depth));
  return marked.some(Boolean)
    ? { ...tag, children: branches.flatMap((branch, index) => marked[index] ?? branch) }
    : undefined;
}

function wrapHeading(nodes: readonly [Text, ...SyntaxNode[]]): SyntaxNode[] | undefined {
  for (const [index, node] of nodes.entries()) {
    const end = node.kind === 'text' && HEADING_END.exec(node.text);
    if (!end) continue;
    const [closing, after] = split(node, end.index + end[0].length);
    const children = [...nodes.slice(0, index), closing];
    const { location } = nodes[0];
    return [
      { kind: 'tag', name: HEADING, attributes: new Map(), children, location },
      after,
      ...nodes.slice(index + 1),
    ];
  }
  return undefined;
}

function split(node: Text, offset: number): [Text, Text] {
  const before = node.text.slice(0, offset);
  const lines = before.split('\n');
  const { file, line, column } = node.location;
  const location = {
    file,
    line: line + lines.length - 1,
    column: (lines.length > 1 ? 1 : column) + (lines.at(-1)?.length ?? 0),
  };
  return [
    { ...node, text: before },
    { ...node, text: node.text.slice(offset), location },
  ];
}

function assignedTitle({ location }: TagNode, scope: Scope, page: Expansion): PageNode[] {
  const field = parseField('~page_title~', location);
  const children: PageNode[] = [
    { kind: 'markup', html: '<h1>' },
    ...page.resolver.show(field, scope),
    { kind: 'markup', html: '</h1>' },
  ];
  return [{ kind: 'choice', branches: [{ condition: page.resolver.value(field, scope), children }] }];
}

/** Inside a `<title>` or a heading of the layout's own, a second h1 is never what was meant. */
function isTextOnly({ attributes }: TagNode, before: string): boolean {
  if (OPEN_TITLE_OR_HEADING.test(before)) return true;
  return attributes.get('textonly')?.every((part) => part.kind !== 'text' || isTrue(part.text)) ?? false;
}
