import type { Pattern } from '../../router/pattern.ts';

/** No route's literal is this. */
export const UNSPELT = '\u{10ffff}';

/** The shortest path that a pattern matches. */
export function samplePath({ segments }: Pattern): string[] {
  return segments.map((segment) => ('literal' in segment ? segment.literal : UNSPELT));
}
