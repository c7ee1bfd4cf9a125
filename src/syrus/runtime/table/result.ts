import type { Attributes } from '../../types.ts';

/** What the tags read from the result of `paginate()`, or from any object like it. */
interface Result {
  readonly total?: unknown;
  readonly page?: unknown;
  readonly perPage?: unknown;
  readonly sortCol?: unknown;
  readonly sortDir?: unknown;
  readonly search?: unknown;
}

export function resultOf(attributes: Attributes): Result {
  if (!('data' in attributes)) return {};
  const { data } = attributes;
  if (typeof data === 'object' && data !== null && 'total' in data) return data;
  throw new TypeError('Its data must be the awaited result of paginate(), as in data="~products~".');
}
