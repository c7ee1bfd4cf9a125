import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ApexError } from './errors.ts';

/** File contents by path, relative to some root. */
export type FileSet = ReadonlyMap<string, string | Uint8Array>;

interface WriteOptions {
  readonly force?: boolean;
}

export function refuseExisting(
  root: string,
  paths: readonly string[],
  { force }: WriteOptions,
  hint = 'Pass --force to overwrite.',
): void {
  const existing = force ? [] : paths.filter((path) => existsSync(join(root, path)));
  if (existing.length > 0) throw new ApexError('FILE_EXISTS', `Already there: ${existing.join(', ')}.`, { hint });
}

/** Writes none of the files if any exists already, unless `force` is set. */
export function writeFiles(root: string, files: FileSet, options: WriteOptions = {}): void {
  refuseExisting(root, [...files.keys()], options);
  for (const [path, contents] of files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
}
