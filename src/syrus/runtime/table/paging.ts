import { toText } from '../../escaping/to-text.ts';
import type { Attributes, PageContext } from '../../types.ts';
import { Address } from './address.ts';
import { resultOf } from './result.ts';

const DEFAULT_ROWS_PER_PAGE = 25;
const DEFAULT_ITEMS = 10;
const MAX_ITEMS = 1000;

interface Item {
  readonly kind: 'first' | 'previous' | 'page' | 'next' | 'last';
  readonly page: number;
  readonly href: string;
  readonly is_current: boolean;
}

/** Named as the entries use them. */
interface Paging {
  readonly total_rows: number;
  readonly total_pages: number;
  readonly current_page: number;
  readonly first_row: number;
  readonly last_row: number;
  readonly items: readonly Item[];
}

export function paging(attributes: Attributes, { query }: PageContext): Paging {
  const result = resultOf(attributes);
  const total = wholeNumber(attributes.total_rows ?? result.total, 0);
  const perPage = wholeNumber(attributes.rows_per_page ?? result.perPage, DEFAULT_ROWS_PER_PAGE);
  const pages = Math.max(1, Math.ceil(total / perPage));
  const current = wholeNumber(attributes.current_page ?? result.page, 1, pages);
  const shown = Math.min(pages, wholeNumber(attributes.max_items, DEFAULT_ITEMS, MAX_ITEMS));
  const address = new Address(attributes.href, query);
  const parameter = `${toText(attributes.prefix)}page`;
  const items = chooseItems(current, pages, shown).map(
    ([kind, page]): Item => ({
      kind,
      page,
      href: address.with({ [parameter]: `${page}` }),
      is_current: page === current,
    }),
  );
  return {
    total_rows: total,
    total_pages: pages,
    current_page: current,
    first_row: Math.min(total, (current - 1) * perPage + 1),
    last_row: Math.min(total, current * perPage),
    items,
  };
}

/** `shown` numbers around the current one, between the steps that lead anywhere new. */
function chooseItems(current: number, pages: number, shown: number): [Item['kind'], number][] {
  if (pages === 1) return [];
  const start = Math.max(1, Math.min(current - Math.floor(shown / 2), pages - shown + 1));
  const items: [Item['kind'], number][] = [];
  if (start > 1) items.push(['first', 1]);
  if (current > 1) items.push(['previous', current - 1]);
  for (let offset = 0; offset < shown; offset++) items.push(['page', start + offset]);
  if (current < pages) items.push(['next', current + 1]);
  if (start + shown <= pages) items.push(['last', pages]);
  return items;
}

function wholeNumber(input: unknown, fallback: number, most = Number.MAX_SAFE_INTEGER): number {
  const value = Math.floor(Number(toText(input)));
  return Math.min(value >= 1 ? value : fallback, most);
}
