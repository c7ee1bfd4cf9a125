import { join } from 'node:path';
import type { Class } from '../container/keys.ts';
import type { SiteModules } from '../loader/source-modules.ts';
import type { MaybePromise } from '../support/maybe-promise.ts';
import { Engine } from '../syrus/engine.ts';
import type { Page, Tag } from '../syrus/types.ts';
import type { Logger } from './logger.ts';
import { lookupByPath, readSiteConfig } from './site-config.ts';
import { findTagClasses, loadDefaultClass, namesIn } from './site-files.ts';

type Variables = Readonly<Record<string, unknown>>;

const ERROR_VIEW = /(^|\/)[45]\d\d$/;
/** Bounds the search for an error view, whatever the length of the path. */
const MAX_DEPTH = 32;

/** Every view of a site, with its class, theme and page variables. A view is compiled when it is first shown. */
export class Views {
  readonly #engine: Engine;
  readonly #names: ReadonlySet<string>;
  readonly #classNames: ReadonlySet<string>;
  readonly #classes = new Map<string, Class<object>>();
  readonly #tagFiles: ReadonlyMap<string, string>;
  #tagClasses: ReadonlyMap<string, Class<Tag>> | undefined;
  readonly #themeOf: (segments: readonly string[], view: string) => string;
  readonly variablesOf: (segments: readonly string[], view: string) => Variables;

  constructor(
    private readonly root: string,
    private readonly modules: SiteModules,
    logger: Logger,
  ) {
    const { themes, variables, pages } = readSiteConfig(root);
    const merged = Object.entries(pages).map(([key, own]) => [key, { ...variables, ...own }]);
    this.variablesOf = lookupByPath(Object.fromEntries(merged), variables);
    this.#themeOf = lookupByPath(themes, 'default');
    this.#names = new Set(namesIn(join(root, 'views/html'), '.html'));
    this.#classNames = new Set(namesIn(join(root, 'views/ts'), '.ts'));
    this.#tagFiles = findTagClasses(root);
    this.#engine = new Engine({
      viewsDirectory: join(root, 'views'),
      tagClasses: this.#tagFiles.keys(),
      report: (error) => logger.error(error.message, { code: error.code }),
    });
  }

  has(view: string): boolean {
    return this.#names.has(view);
  }

  page(view: string, segments: readonly string[]): Page {
    return this.#engine.page(view, this.#themeOf(segments, view));
  }

  classOf(view: string): MaybePromise<Class<object> | undefined> {
    if (!this.#classNames.has(view)) return undefined;
    return this.#classes.get(view) ?? this.#loadClass(view);
  }

  /** Pages call tags without waiting, so their classes are loaded before the first page. */
  tagClasses(): MaybePromise<ReadonlyMap<string, Class<Tag>>> {
    return this.#tagClasses ?? this.#loadTagClasses();
  }

  /** The view that a path shows. Names are looked up in a list, never on disk, so no path can lead elsewhere. */
  autoRoute(segments: readonly string[]): string | undefined {
    const parts = segments.at(-1) === '' ? segments.slice(0, -1) : segments;
    if (parts.some((part) => part === '' || part[0] === '_' || part[0] === '.' || part.includes('/'))) return undefined;
    const path = parts.join('/');
    if (this.has(path)) return ERROR_VIEW.test(path) ? undefined : path;
    const index = path === '' ? 'index' : `${path}/index`;
    return this.has(index) ? index : undefined;
  }

  /** `/a/b/c` looks for a/b/c/404.html, a/b/404.html, a/404.html and 404.html. */
  nearest(view: string, segments: readonly string[]): string | undefined {
    const hidden = segments.findIndex((segment) => segment[0] === '_' || segment.includes('/'));
    for (let depth = Math.min(hidden === -1 ? segments.length : hidden, MAX_DEPTH); depth >= 0; depth--) {
      const name = [...segments.slice(0, depth), view].join('/');
      if (this.has(name)) return name;
    }
    return undefined;
  }

  async #loadClass(view: string): Promise<Class<object>> {
    const viewClass = await loadDefaultClass<object>(this.modules, join(this.root, 'views/ts', `${view}.ts`));
    this.#classes.set(view, viewClass);
    return viewClass;
  }

  async #loadTagClasses(): Promise<ReadonlyMap<string, Class<Tag>>> {
    const classes = new Map<string, Class<Tag>>();
    for (const [name, file] of this.#tagFiles) classes.set(name, await loadDefaultClass(this.modules, file));
    this.#tagClasses = classes;
    return classes;
  }
}
