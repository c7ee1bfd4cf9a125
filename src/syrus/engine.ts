import { expandPage } from './compiler/expander.ts';
import { generate } from './compiler/generator.ts';
import { TemplateFiles } from './compiler/template-files.ts';
import { link } from './runtime/link.ts';
import type { Page, Report } from './types.ts';

export interface EngineOptions {
  readonly viewsDirectory: string;
  /** The tags that have a class, such as `stock_quote`. */
  readonly tagClasses: Iterable<string>;
  /** Hears of the mistakes that a page shows in place instead of failing. */
  readonly report: Report;
}

/** Compiles each view, with its layout, includes and snippets, into one function, and keeps it. */
export class Engine {
  readonly #files: TemplateFiles;
  readonly #tagClasses: ReadonlySet<string>;
  readonly #report: Report;
  readonly #pagesByTheme = new Map<string, Map<string, Page>>();

  constructor({ viewsDirectory, tagClasses, report }: EngineOptions) {
    this.#files = new TemplateFiles(viewsDirectory);
    this.#tagClasses = new Set(tagClasses);
    this.#report = report;
  }

  page(view: string, theme = 'default'): Page {
    const pages = this.#pagesByTheme.get(theme) ?? new Map<string, Page>();
    let page = pages.get(view);
    if (!page) {
      page = link(this.compile(view, theme), this.#report);
      this.#pagesByTheme.set(theme, pages.set(view, page));
    }
    return page;
  }

  /** The page as JavaScript, which `link` can run without the compiler. */
  compile(view: string, theme: string): string {
    const { nodes, problems } = expandPage(view, { theme, files: this.#files, tagClasses: this.#tagClasses });
    const source = generate(nodes, problems);
    if (problems[0]) throw problems[0];
    return source;
  }
}
