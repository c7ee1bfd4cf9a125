import { readFileSync } from 'node:fs';
import type { SourceLocation } from './errors.ts';
import { readTextFile } from './text-file.ts';

export interface SourceLine {
  readonly number: number;
  readonly text: string;
}

/** The line of a location, with `around` more on each side. A file that is gone gives none. */
export function excerptOf({ file, line }: SourceLocation, around: number): SourceLine[] {
  if (line === undefined) return [];
  return linesOf(file)
    .map((text, index) => ({ number: index + 1, text }))
    .slice(Math.max(0, line - 1 - around), line + around);
}

/** A file that cannot be read has none. */
export function linesOf(file: string): string[] {
  for (const read of [readTextFile, (path: string): string => readFileSync(path, 'utf8')]) {
    try {
      return read(file).split('\n');
    } catch {
      // The file's encoding may be the very problem that is being shown.
    }
  }
  return [];
}
