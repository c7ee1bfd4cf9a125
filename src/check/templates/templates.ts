import { join } from 'node:path';
import { literalsOf, parameterNames } from '../../router/pattern.ts';
import { DEFAULT } from '../../router/route-table.ts';
import { lookupByPath } from '../../site/path-lookup.ts';
import { namesIn } from '../../site/site-files.ts';
import { viewName } from '../../site/views.ts';
import { ApexError, formatLocation } from '../../support/errors.ts';
import { listFiles } from '../../support/files.ts';
import { didYouMean } from '../../support/suggest.ts';
import { expandPage } from '../../syrus/compiler/expander.ts';
import { generate } from '../../syrus/compiler/generator.ts';
import { TemplateFiles } from '../../syrus/compiler/template-files.ts';
import { samplePath } from '../routes/samples.ts';
import type { Subject } from '../subject.ts';
import { literalValues } from '../typescript/calls.ts';
import { locationOf } from '../typescript/program.ts';
import { type PageVerdict, walkPage } from './page-walker.ts';
import { Shapes } from './shapes.ts';
import { RENDER_METHODS, type Variables, ViewVariables } from './variables.ts';

export function checkTemplates(subject: Subject): void {
  const { root, outline, findings, program, calls } = subject;
  const files = new TemplateFiles(join(root, 'views'));
  const shapes = new Shapes(program.checker, loadedRelations(subject));
  const variablesByView = new ViewVariables(program, shapes, outline, calls);
  const tagFiles = new Map(outline.tagClasses);
  const tagClasses = new Set(tagFiles.keys());
  const tagSource = (tag: string): string => program.files.get(join(root, tagFiles.get(tag) ?? ''))?.text ?? '';

  const verdicts = outline.views.flatMap((view) => {
    const viewFile = join(root, 'views/html', `${view}.html`);
    const variables = variablesByView.of(view);
    const judge = (theme: string): PageVerdict => {
      const { nodes, problems } = expandPage(view, { theme, files, tagClasses });
      generate(nodes, problems);
      const verdict = walkPage(nodes, { view, viewFile, variables, shapes, tagSource });
      verdict.problems.unshift(...problems);
      return verdict;
    };
    // The path chooses the theme, so a view is held to the one that suits it best.
    const judged = themesOf(view, variables, subject).flatMap(
      (theme) => findings.attempt(() => judge(theme), { file: viewFile }) ?? [],
    );
    const [best] = judged.sort((a, b) => a.problems.length - b.problems.length);
    for (const problem of best?.problems ?? []) findings.add(problem, { file: viewFile });
    return best ?? [];
  });
  const working = new Set(verdicts.flatMap((verdict) => [...verdict.working]));
  for (const doubt of verdicts.flatMap(({ doubts }) => doubts)) {
    if (!doubt.location || !working.has(formatLocation(doubt.location))) findings.add(doubt);
  }
  checkThemeSyntax(files, subject);
  checkViewNames(subject);
}

function themesOf(view: string, { isRendered }: Variables, { outline, routes }: Subject): string[] {
  const { themes } = outline.config;
  const themeOf = lookupByPath(themes, DEFAULT);
  const folder = view.replace(/(^|\/)index$/, '');
  const withParameters = (routes?.routes ?? []).flatMap(({ pattern }) => {
    if (!pattern || parameterNames(pattern).length === 0) return [];
    const spelt = literalsOf(pattern).filter(Boolean);
    const rest = folder.split('/').slice(spelt.length);
    return `${folder}/`.startsWith(`${spelt.join('/')}/`) ? [[...samplePath(pattern), ...rest]] : [];
  });
  const found = [...withParameters, folder.split('/')].map((segments) => themeOf(segments, view));
  return [...new Set(isRendered ? [...found, themes[DEFAULT] ?? DEFAULT, ...Object.values(themes)] : found)];
}

/** For the layouts, includes and entries that no view uses yet. */
function checkThemeSyntax(files: TemplateFiles, { root, findings }: Subject): void {
  const directory = join(root, 'views/themes');
  const themes = new Set(listFiles(directory).flatMap((path) => /^[^/]+(?=\/)/.exec(path) ?? []));
  for (const theme of themes) {
    const fallback = { file: join(directory, theme, 'tags.txt') };
    const entries = findings.attempt(() => [...files.snippets(theme).values()], fallback) ?? [];
    const templates = (['layout', 'include'] as const).flatMap((kind) =>
      namesIn(join(directory, theme, `${kind}s`), '.html').flatMap(
        (name) => findings.attempt(() => files.themeFile(theme, kind, name), fallback) ?? [],
      ),
    );
    for (const problem of [...entries, ...templates].flatMap(({ problems }) => problems)) findings.add(problem);
  }
}

function checkViewNames({ calls, program, outline, findings }: Subject): void {
  for (const { owner, method, node } of calls) {
    const [argument] = node.arguments;
    if (owner !== 'View' || !RENDER_METHODS.has(method) || !argument) continue;
    for (const name of literalValues(program.checker, argument)?.map(viewName) ?? []) {
      if (outline.views.includes(name)) continue;
      const hint = didYouMean(name, outline.views) ?? `Create views/html/${name}.html.`;
      const location = locationOf(argument);
      findings.add(new ApexError('TEMPLATE_NOT_FOUND', `There is no view "${name}".`, { location, hint }));
    }
  }
}

/** `load()` adds its properties in place, where types cannot follow. */
function loadedRelations({ calls, program }: Subject): (relation: string) => boolean {
  const names = calls
    .filter(({ owner, method }) => method === 'load' && (owner === 'Model' || owner === 'any'))
    .flatMap(({ node }) => node.arguments.slice(1).map((argument) => literalValues(program.checker, argument)));
  return (relation) => names.some((values) => values?.includes(relation) ?? true);
}
