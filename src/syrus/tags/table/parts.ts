// Finds the parts of a data table in its author's HTML, and makes each a tag whose name nobody can type.
import { syntaxError } from '../../parser/source.ts';
import { type Inline, type Location, MAX_NESTING, type SyntaxNode, type TagNode } from '../../parser/syntax.ts';
import { isBranch } from '../if.ts';
import { BRANCH, FIELD, Outline, TAG } from './outline.ts';

export const HEAD = '#head';
export const HEADER = '#header';
export const BUTTONS = '#buttons';

const COMMENT = '<!--.*?-->';
const HEAD_OR_BODY = new RegExp(
  String.raw`${COMMENT}|(<thead\b[^>]*>)([^${BRANCH}]*?)(?=</thead|<tbody|${BRANCH}|$)|(<t(?:body|able|r)\b)`,
  'gis',
);
const ROW = new RegExp(String.raw`${COMMENT}|(<tr\b)`, 'gis');
const OPENING = String.raw`<th(?=[\s>])((?:"[^"${TAG}]*"|'[^'${TAG}]*'|[^"'>${TAG}${BRANCH}])*)>`;
const NEXT_CELL = String.raw`</?t[hdr]\b`;
/** A header either has its closing tag, or holds no tags and ends where the next cell or row starts. */
const CELL = new RegExp(
  String.raw`${COMMENT}|${OPENING}(?:((?:(?!${NEXT_CELL})[^${BRANCH}])*)</th\s*>|([^${TAG}${BRANCH}]*?)(?=${NEXT_CELL}))`,
  'dgis',
);
const ATTRIBUTE = /([^\s"'=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/dg;

/** A table without a head gets an empty one, if it needs a place for the search row. */
export function markParts({ children, attributes, location }: TagNode): SyntaxNode[] {
  const nodes = markButtons(children, 0);
  const marked = markHead(nodes, location, 0);
  if (marked || !attributes.has('has_search')) return marked ?? nodes;
  const text = (html: string): SyntaxNode => ({ kind: 'text', text: html, location });
  return [text('<thead>'), part(HEAD, [], location), text('</thead>'), ...nodes];
}

/** The rows of the `<thead>` that a HEAD stands for, with a HEADER for each `<th>` that sorts or is in the last row. */
export function markHeaders(nodes: readonly SyntaxNode[], location: Location, isLast = true, depth = 0): SyntaxNode[] {
  const outline = new Outline(nodes);
  const lastRow = [...outline.text.matchAll(ROW)].findLast((match) => match[1])?.index ?? 0;
  const between = (from: number, to: number): SyntaxNode[] => {
    const split = Math.min(Math.max(from, lastRow), to);
    return [
      ...outline.slice(from, split).map((node) => markInside(node, false, depth)),
      ...outline.slice(split, to).map((node) => markInside(node, isLast, depth)),
    ];
  };
  const marked: SyntaxNode[] = [];
  let done = 0;
  for (const { 0: whole, index, indices } of outline.text.matchAll(CELL)) {
    const [, opening, closed, unclosed] = indices ?? [];
    const body = closed ?? unclosed;
    const attributes = opening && readAttributes(outline, ...opening);
    if (!attributes || !body || !(attributes.has('has_sort') || (isLast && index >= lastRow))) continue;
    marked.push(...between(done, index), { ...part(HEADER, outline.slice(...body), location), attributes });
    done = index + whole.length;
  }
  return [...marked, ...between(done, outline.text.length)];
}

function markInside(node: SyntaxNode, isLast: boolean, depth: number): SyntaxNode {
  if (node.kind === 'text' && /(?:^|\s)has_sort\b/.test(node.text.replace(/<!--.*?-->/gs, ''))) {
    const hint = 'To sort only some columns, write has_sort="~column.sortable~".';
    throw syntaxError('has_sort', 'it in a whole <th>…</th> with no tag among its attributes', node.location, hint);
  }
  if (node.kind !== 'tag' || depth > MAX_NESTING || !(isConditional(node) || node.name === 'foreach')) return node;
  return { ...node, children: markHeaders(node.children, node.location, isLast, depth + 1) };
}

/** Gives nothing if the name of an attribute is merged. */
function readAttributes(outline: Outline, from: number, to: number): Map<string, Inline[]> | undefined {
  const attributes = new Map<string, Inline[]>();
  for (const { 1: name = '', indices } of outline.text.slice(from, to).matchAll(ATTRIBUTE)) {
    if (name.includes(FIELD)) return undefined;
    const [start, end] = indices?.[2] ?? indices?.[3] ?? indices?.[4] ?? [0, 0];
    const value = outline.slice(from + start, from + end).filter((node) => node.kind !== 'tag');
    attributes.set(name.toLowerCase(), value);
  }
  return attributes;
}

/** Only a head before the first row is the table's own. Each branch of an `if` may bring one. */
function markHead(nodes: readonly SyntaxNode[], location: Location, depth: number): SyntaxNode[] | undefined {
  const outline = new Outline(nodes);
  const found = [...outline.text.matchAll(HEAD_OR_BODY)].find((match) => match[1] ?? match[3]);
  if (found?.[1]) {
    const [start, end] = [found.index + found[1].length, found.index + found[0].length];
    return [...outline.slice(0, start), part(HEAD, outline.slice(start, end), location), ...outline.slice(end)];
  }
  const before = outline.slice(0, found?.index);
  const marked = before.map((node) => {
    if (node.kind !== 'tag' || node.name !== 'if' || depth > MAX_NESTING) return node;
    const branches: SyntaxNode[][] = [[]];
    for (const child of node.children) {
      if (isBranch(child)) branches.push([]);
      branches.at(-1)?.push(child);
    }
    const heads = branches.map((branch) => markHead(branch, location, depth + 1));
    return heads.some(Boolean) ? { ...node, children: branches.flatMap((branch, at) => heads[at] ?? branch) } : node;
  });
  if (marked.every((node, at) => node === before[at])) return undefined;
  return [...marked, ...outline.slice(found?.index ?? outline.text.length)];
}

/** A group in a loop or in another tag belongs to a row or to that tag, and stays where it is. */
function markButtons(nodes: readonly SyntaxNode[], depth: number): SyntaxNode[] {
  return nodes.map((node) => {
    if (node.kind !== 'tag' || depth > MAX_NESTING) return node;
    if (node.name === 'button_group') return { ...node, name: BUTTONS };
    return isConditional(node) ? { ...node, children: markButtons(node.children, depth + 1) } : node;
  });
}

function isConditional(tag: TagNode): boolean {
  return tag.name === 'if' || isBranch(tag);
}

function part(name: string, children: readonly SyntaxNode[], location: Location): TagNode {
  return { kind: 'tag', name, attributes: new Map(), children, location };
}
