import type { ImportDeclaration, Program } from 'oxc-parser';
import { layOut, literal } from './source-text.ts';

export interface Import {
  readonly source: string;
  readonly name: string;
  readonly local: string;
  readonly typeOnly: boolean;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const collator = new Intl.Collator('en', { numeric: true, caseFirst: 'upper' });

/** Adds the `needed` imports to a file and drops the `stale` names. Other imports stay as they were written. */
export function updateImports(
  text: string,
  program: Program,
  needed: readonly Import[],
  isStale: (local: string) => boolean,
): string {
  const declarations = program.body.filter((node) => node.type === 'ImportDeclaration');
  const present = declarations.flatMap(namedImports);
  const satisfies = (have: Import, need: Import): boolean =>
    have.local === need.local && (need.typeOnly || !have.typeOnly);
  let missing = needed.filter((need) => !present.some((have) => satisfies(have, need)));
  const replaced = new Set(missing.map(({ local }) => local));
  const edits: Edit[] = [];

  for (const declaration of declarations) {
    const before = namedImports(declaration);
    if (before.length === 0 || before.length < declaration.specifiers.length) continue;
    const kept = before.filter(({ local }) => !isStale(local) && !replaced.has(local));
    const added = missing.filter(({ source }) => source === declaration.source.value);
    missing = missing.filter((need) => !added.includes(need));
    if (kept.length === before.length && added.length === 0) continue;
    const end = declaration.end + (text[declaration.end] === '\n' ? 1 : 0);
    edits.push({ start: declaration.start, end, text: importLines([...kept, ...added]) });
  }

  const last = declarations.at(-1);
  const afterLast = last ? text.indexOf('\n', last.end) + 1 : 0;
  const insertions = sourcesOf(missing).map((source) => {
    const start = declarations.find((node) => compareSources(node.source.value, source) > 0)?.start ?? afterLast;
    return { start, end: start, text: importLines(missing.filter((need) => need.source === source)) };
  });
  return [...insertions, ...edits]
    .sort((a, b) => a.start - b.start)
    .reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

export function importLines(imports: readonly Import[]): string {
  return sourcesOf(imports)
    .map((source) => {
      const group = imports.filter((entry) => entry.source === source).sort((a, b) => naturally(a.local, b.local));
      const allTypes = group.every(({ typeOnly }) => typeOnly);
      const items = group.map(
        ({ name, local, typeOnly }) =>
          `${typeOnly && !allTypes ? 'type ' : ''}${name === local ? name : `${name} as ${local}`}`,
      );
      const [open, close] = [`import ${allTypes ? 'type ' : ''}{`, `} from ${literal(source)};`];
      return items.length === 1 ? `${open} ${items[0]} ${close}\n` : `${layOut({ open, items, close }).join('\n')}\n`;
    })
    .join('');
}

function namedImports({ specifiers, source, importKind }: ImportDeclaration): Import[] {
  return specifiers
    .filter((specifier) => specifier.type === 'ImportSpecifier')
    .map(({ imported, local, importKind: ownKind }) => ({
      source: source.value,
      name: imported.type === 'Identifier' ? imported.name : literal(imported.value),
      local: local.name,
      typeOnly: importKind === 'type' || ownKind === 'type',
    }));
}

function sourcesOf(imports: readonly Import[]): string[] {
  return [...new Set(imports.map(({ source }) => source))].sort(compareSources);
}

/** The order that Biome keeps: the farthest source first. */
function compareSources(a: string, b: string): number {
  const nearness = (source: string): number =>
    source.startsWith('node:') ? 0 : 2 + ['#', '../', './'].findIndex((start) => source.startsWith(start));
  return nearness(a) - nearness(b) || naturally(a, b);
}

/** Letter by letter, with `A` before `a` before `B`, and numbers by their value. */
function naturally(a: string, b: string): number {
  const [left = [], right = []] = [a, b].map((name) => name.match(/\d+|./gu) ?? []);
  const at = left.findIndex((part, index) => part !== right[index]);
  return at === -1 ? left.length - right.length : collator.compare(left[at] ?? '', right[at] ?? '');
}
