import type { Page, Report } from '../types.ts';
import * as helpers from './helpers.ts';

/** Turns the compiler's output into a page. Nothing here loads the compiler, so stored output runs without it. */
export function link(source: string, report: Report): Page {
  return new Function('report', ...Object.keys(helpers), source)(report, ...Object.values(helpers));
}
