import type { Page, Report } from '../types.ts';
import { link } from './link.ts';

/** Links each page when it is first shown, and keeps it. */
export class Pages {
  readonly #byTheme = new Map<string, Map<string, Page>>();

  constructor(
    private readonly sourceOf: (view: string, theme: string) => string,
    /** Hears of the mistakes that a page shows in place instead of failing. */
    private readonly report: Report,
  ) {}

  page(view: string, theme = 'default'): Page {
    const pages = this.#byTheme.get(theme) ?? new Map<string, Page>();
    let page = pages.get(view);
    if (!page) {
      page = link(this.sourceOf(view, theme), this.report);
      this.#byTheme.set(theme, pages.set(view, page));
    }
    return page;
  }
}
