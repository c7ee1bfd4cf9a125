import type { Pattern } from './pattern.ts';

class TrieNode<T> {
  readonly literals = new Map<string, TrieNode<T>>();
  parameter: TrieNode<T> | undefined;
  /** The full-match pattern that ends here. */
  full: T | undefined;
  /** The pattern that ends here in a parameter, and takes whatever follows. */
  open: T | undefined;
  /** Patterns whose last segment is a prefix of the next one. */
  readonly prefixes = new Map<string, T>();
  /** The lengths of those prefixes, longest first. */
  prefixLengths: number[] = [];
}

interface Best<T> {
  value: T | undefined;
  length: number;
}

/** Finds the most specific pattern for a path, in a time that does not grow with the number of patterns. */
export class Matcher<T> {
  readonly #root = new TrieNode<T>();

  add({ segments, full }: Pattern, value: T): void {
    let node = this.#root;
    for (const [index, segment] of segments.entries()) {
      if ('parameter' in segment) {
        node.parameter ??= new TrieNode();
        node = node.parameter;
      } else if (full || index < segments.length - 1) {
        const child = node.literals.get(segment.literal) ?? new TrieNode();
        node.literals.set(segment.literal, child);
        node = child;
      } else {
        node.prefixes.set(segment.literal, value);
        node.prefixLengths = [...new Set([...node.prefixLengths, segment.literal.length])].sort((a, b) => b - a);
        return;
      }
    }
    if (full) node.full = value;
    else node.open = value;
  }

  /** `segments` are the decoded parts of a path without its leading slash. */
  match(segments: readonly string[]): T | undefined {
    const best: Best<T> = { value: undefined, length: -1 };
    return search(this.#root, segments, 0, 0, best) ?? best.value;
  }
}

/**
 * Returns a full match, and keeps the longest partial one in `best`. Literals are tried before parameters and a
 * tie keeps the earlier find, which is what makes a literal win. `offset` is where the segment starts in the path.
 */
function search<T>(
  node: TrieNode<T>,
  segments: readonly string[],
  index: number,
  offset: number,
  best: Best<T>,
): T | undefined {
  if (node.open !== undefined) consider(best, node.open, offset - 1);
  const segment = segments[index];
  if (segment === undefined) return node.full;

  for (const length of node.prefixLengths) {
    const value = length <= segment.length ? node.prefixes.get(segment.slice(0, length)) : undefined;
    if (value === undefined) continue;
    consider(best, value, offset + length);
    break;
  }
  const next = offset + segment.length + 1;
  const literal = node.literals.get(segment);
  const found = literal && search(literal, segments, index + 1, next, best);
  if (found !== undefined || !node.parameter || segment === '') return found;
  return search(node.parameter, segments, index + 1, next, best);
}

function consider<T>(best: Best<T>, value: T, length: number): void {
  if (length <= best.length) return;
  best.value = value;
  best.length = length;
}
