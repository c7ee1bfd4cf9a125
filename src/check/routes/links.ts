import { join } from 'node:path';
import { decodeHTMLAttribute } from 'entities/decode';
import { StaticFiles } from '../../http/static-files.ts';
import { type Route, type RouteFile, RouteTable } from '../../router/route-table.ts';
import { ViewOwners } from '../../router/view-owners.ts';
import { autoRoute } from '../../site/views.ts';
import { ApexError, locationAt, type SourceLocation } from '../../support/errors.ts';
import { linesOf } from '../../support/excerpt.ts';
import { listFiles } from '../../support/files.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Subject } from '../subject.ts';
import { locationIn, ts } from '../typescript/program.ts';
import { guardsBeforeAutoRouting } from './controllers.ts';

interface Link {
  readonly address: string;
  readonly location: SourceLocation;
}

const NOT_MARKUP = /<!--.*?-->|<(script|style|textarea)\b.*?<\/\1|\/\*\*.*?\*\//gis;
const LINKING_TAG = /<(a|area|form|button|input|s:[\w.-]+)\s(?:"[^"]*"|'[^']*'|[^"'<>])*/gi;
const ATTRIBUTE = /([^\s"'=]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/dg;
const LINKING_ATTRIBUTE = /^(?:(?:pgn_|sort_|search_)?href|(?:form)?action)$/i;

/** Only addresses that begin with a slash, since where any other leads depends on the page that shows it. */
export function checkLinks(subject: Subject, routes: RouteFile, healthPath: string | undefined): void {
  const map = new SiteMap(subject, routes);
  for (const { address, location } of [...templateLinks(subject), ...navigationLinks(subject), ...redirects(subject)]) {
    const path = address.replace(/[?#].*/s, '');
    if (!/^\/(?![/\\])[^~<]*$/.test(path) || path === healthPath || map.answers(path)) continue;
    const hint = didYouMean(path, map.knownPaths()) ?? 'Add a view, a route or a file in public/.';
    subject.findings.add(new ApexError('CHECK_DEAD_LINK', `Nothing answers at ${path}.`, { location, hint }));
  }
}

function templateLinks({ root, outline }: Subject): Link[] {
  const classTags = new Set(outline.tagClasses.map(([tag]) => `s:${tag}`));
  const files = listFiles(join(root, 'views')).filter((file) => /\.html$|\/tags\.txt$/.test(file));
  return files.flatMap((name) => {
    const file = join(root, 'views', name);
    const text = linesOf(file).join('\n');
    const markup = text.replace(NOT_MARKUP, (hidden) => ' '.repeat(hidden.length));
    const tags = [...markup.matchAll(LINKING_TAG)].filter(([, tag = '']) => !classTags.has(tag.toLowerCase()));
    return tags.flatMap(({ 0: tag, index }) =>
      [...tag.matchAll(ATTRIBUTE)].flatMap(({ 1: attribute = '', indices }) => {
        const [start, end] = indices?.[2] ?? indices?.[3] ?? indices?.[4] ?? [0, 0];
        const address = decodeHTMLAttribute(tag.slice(start, end)).trim();
        return LINKING_ATTRIBUTE.test(attribute) ? [{ address, location: locationAt(file, text, index + start) }] : [];
      }),
    );
  });
}

function navigationLinks({ root }: Subject): Link[] {
  const file = join(root, 'boot/site.yml');
  return linesOf(file).flatMap((line, at) => {
    const [, before, address = ''] = /^([^#]*\bhref: +["']?)([^\s"',}]+)/.exec(line) ?? [];
    return before === undefined ? [] : { address, location: { file, line: at + 1, column: before.length + 1 } };
  });
}

function redirects({ calls }: Subject): Link[] {
  return calls.flatMap(({ file, node, receiver, method }) => {
    const [target] = node.arguments;
    if (method !== 'redirect' || receiver.getText() !== 'Response' || !target || !ts.isStringLiteralLike(target))
      return [];
    return [{ address: target.text, location: locationIn(file, target.getStart() + 1) }];
  });
}

class SiteMap {
  readonly #table: RouteTable<Route>;
  readonly #owners: ViewOwners;
  readonly #views: ReadonlySet<string>;
  readonly #files: StaticFiles;
  readonly #answers = new Map<string, boolean>();

  constructor(
    private readonly subject: Subject,
    private readonly routes: RouteFile,
  ) {
    this.#table = new RouteTable(routes.hosts, routes.routes);
    this.#owners = new ViewOwners(routes);
    this.#views = new Set(subject.outline.views);
    this.#files = new StaticFiles(join(subject.root, 'public'));
  }

  /** On any host, since a view may be shown on any. */
  answers(path: string): boolean {
    const answers = this.#answers.get(path) ?? this.#lookUp(path);
    this.#answers.set(path, answers);
    return answers;
  }

  knownPaths(): string[] {
    const views = [...this.#views].map((view) => view.replace(/(^|\/)index$/, ''));
    const routed = this.routes.routes.flatMap(({ pattern }) => pattern?.key.replace(/^\/|\$$/g, '') ?? []);
    const paths = [...views, ...routed, ...listFiles(join(this.subject.root, 'public'))].map((path) => `/${path}`);
    return paths.filter((path) => this.answers(path));
  }

  #lookUp(path: string): boolean {
    let segments: string[];
    try {
      segments = new URL(path, 'http://site').pathname.slice(1).split('/').map(decodeURIComponent);
    } catch {
      // Malformed percent-encoding, which the server refuses too.
      return false;
    }
    if (this.#files.has(segments)) return true;
    return this.routes.hosts.some((host) => {
      const route = this.#table.match(host, segments);
      return route !== undefined && this.#routeAnswers(route, segments);
    });
  }

  #routeAnswers(route: Route, segments: readonly string[]): boolean {
    const guards = guardsBeforeAutoRouting(route, this.subject);
    // A guard that names the path may answer it itself, as it might /logout.
    const last = segments.findLast(Boolean);
    if (!guards || guards.some(({ text }) => last !== undefined && text.includes(last))) return true;
    const parts = route.pattern?.segments ?? [];
    const view = autoRoute(
      this.#views,
      segments.filter((_, at) => !('parameter' in (parts[at] ?? {}))),
    );
    return view !== undefined && (this.#owners.allows(route, view) || view === `${segments.join('/')}/index`);
  }
}
