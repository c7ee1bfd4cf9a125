import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { ApexError, displayPath } from '../../support/errors.ts';
import { frameworkPath, listFiles } from '../../support/files.ts';
import type { CliContext } from '../context.ts';

const TEST_FOLDERS = ['tests', 'src', 'views'];

interface TestOptions {
  readonly name?: string;
  readonly reporter: string;
}

export function define(command: Command, cli: CliContext): void {
  command
    .description("run the site's tests")
    .argument('[paths...]', 'files or folders; default: every *.test.ts in tests/, src/ and views/')
    .option('--name <pattern>', 'run only the tests whose names match')
    .option('--reporter <name>', "one of Node's: spec, dot, tap or junit", 'spec')
    .action(async (paths: string[], { name, reporter }: TestOptions) => {
      const root = cli.siteRoot();
      const files =
        paths.length > 0
          ? paths.flatMap((path) => requireTests([resolve(path)]))
          : requireTests(TEST_FOLDERS.map((folder) => join(root, folder)));
      const flags = [
        '--test',
        `--test-reporter=${reporter}`,
        `--import=${pathToFileURL(frameworkPath('dist/test-preload.js'))}`,
        // A timer or socket that the site's code leaves open must not hang the run.
        '--test-force-exit',
        ...(name === undefined ? [] : [`--test-name-pattern=${name}`]),
      ];
      const args = [...flags, ...files.map((file) => relative(root, file))];
      const [code] = await once(spawn(process.execPath, args, { cwd: root, stdio: 'inherit' }), 'close');
      process.exitCode = code ?? 1;
    });
}

function requireTests(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile()
      ? [path]
      : listFiles(path).flatMap((file) => (file.endsWith('.test.ts') ? [join(path, file)] : [])),
  );
  if (files.length > 0) return files;
  throw new ApexError('TEST_NONE_FOUND', `There are no tests in ${paths.map(displayPath).join(', ')}.`, {
    hint: 'Their names end in ".test.ts".',
  });
}
