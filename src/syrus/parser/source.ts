import { ApexError } from '../../support/errors.ts';
import type { Location } from './syntax.ts';

/** Stands for each character of a tags.txt comment, so that what follows keeps its offset. */
export const ERASED = '\0';

/** The text of a file, with the mistakes found in it so far. Parsing goes on after a mistake. */
export class Source {
  readonly file: string;
  readonly text: string;
  readonly problems: ApexError[] = [];
  readonly #lineStarts: number[];

  constructor(file: string, text: string, comments?: RegExp) {
    this.file = file;
    this.text = comments ? text.replace(comments, (comment) => ERASED.repeat(comment.length)) : text;
    this.#lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  }

  locate(offset: number): Location {
    let low = 0;
    for (let high = this.#lineStarts.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file, line: low + 1, column: offset - (this.#lineStarts[low] ?? 0) + 1 };
  }

  /** Runs a sticky or global pattern from `start`, and lets it see nothing past `end`. */
  match(pattern: RegExp, start: number, end: number): RegExpExecArray | null {
    pattern.lastIndex = start;
    return pattern.exec(this.text.slice(0, end));
  }

  /** What stands at an offset, for a message. */
  describe(offset: number, end: number): string {
    const word = this.match(/\S{1,20}/y, offset, end)?.[0];
    return word ? `"${word}"` : 'the end';
  }
}

export function syntaxError(found: string, expected: string, location: Location, hint?: string): ApexError {
  return new ApexError('TEMPLATE_SYNTAX', `Found ${found}, expected ${expected}.`, { location, hint });
}

export function inside(name: string, opened: Location): string {
  return `inside <s:${name}> opened at line ${opened.line}`;
}
