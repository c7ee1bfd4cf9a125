import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The files below a folder, as sorted relative paths with forward slashes. A missing folder has none. */
export function listFiles(directory: string): string[] {
  if (!existsSync(directory)) return [];
  return readdirSync(directory, { withFileTypes: true })
    .flatMap((entry) => {
      const path = join(directory, entry.name);
      const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (target?.isFile()) return [entry.name];
      if (!target?.isDirectory() || entry.name === 'node_modules') return [];
      return listFiles(path).map((file) => `${entry.name}/${file}`);
    })
    .sort();
}

/** The nearest folder, from `start` upwards, that holds `marker`. */
export function findUp(start: string, marker: string): string | undefined {
  if (existsSync(join(start, marker))) return start;
  return dirname(start) === start ? undefined : findUp(dirname(start), marker);
}

const frameworkRoot = findUp(dirname(fileURLToPath(import.meta.url)), 'package.json') ?? '';

/** A path inside the installed framework, whether it runs from src/ or from dist/. */
export function frameworkPath(...segments: string[]): string {
  return join(frameworkRoot, ...segments);
}
