import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ApexError } from './errors.ts';

/** File contents by path, relative to some root. */
export type FileSet = ReadonlyMap<string, string | Uint8Array>;

/** Writes none of the files if any exists already, unless `force` is set. */
export function writeFiles(root: string, files: FileSet, { force = false }: { force?: boolean } = {}): void {
  const existing = force ? [] : [...files.keys()].filter((path) => existsSync(join(root, path)));
  if (existing.length > 0) {
    throw new ApexError('FILE_EXISTS', `Already there: ${existing.join(', ')}.`, {
      hint: 'Pass --force to overwrite.',
    });
  }
  for (const [path, contents] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
}
