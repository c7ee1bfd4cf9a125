import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type EcmaScriptModule, parseSync } from 'oxc-parser';
import { ApexError, locationAt } from '../support/errors.ts';
import { frameworkPath } from '../support/files.ts';
import { readTextFile } from '../support/text-file.ts';
import { AS_SOURCE, builtPath } from './built-modules.ts';
import { compile } from './compile.ts';
import { applyEdits, type Edit } from './edits.ts';
import { findImport } from './specifiers.ts';

export interface EmitOptions {
  readonly root: string;
  readonly directory: string;
  /** The path by which the site reaches the framework, which may be through a link. */
  readonly framework: string;
  /** Hears of each file before it is read. */
  readonly onRead: (file: string) => void;
}

const TYPESCRIPT = /\.m?ts$/;
const PLAIN_STRING = /^"[^"\\]*"$|^'[^'\\]*'$/;
const LOCATE = '__apexLocate';

/**
 * Compiles the files, and those that they import, one to one. A bundle would start no faster, since views load as
 * they are shown, and would change the order in which files run. Every path written is relative, so the site can move.
 */
export function emitModules(files: readonly string[], options: EmitOptions): number {
  const queue = new Set(files.map((file) => realpathSync(file)));
  for (const file of queue) new ModuleEmitter(file, options, queue).emit();
  return queue.size;
}

class ModuleEmitter {
  readonly #output: string;
  readonly #source: string;

  constructor(
    private readonly file: string,
    private readonly options: EmitOptions,
    private readonly queue: Set<string>,
  ) {
    options.onRead(file);
    this.#source = readTextFile(file);
    this.#output = builtPath(options.root, options.directory, file);
  }

  emit(): void {
    const sourceUrl = this.#urlTo(this.file);
    const compiled = TYPESCRIPT.test(this.file) ? compile(this.#source, this.file, { sourceUrl }) : this.#source;
    const code = compiled.replace(/^#!/, '//');
    const { module } = parseSync(this.#output, code, { sourceType: 'module' });
    const asSource = `globalThis[Symbol.for('${AS_SOURCE}')]`;
    const path = JSON.stringify(relative(this.options.root, this.file));
    // On the first line, so that the source map stays true.
    const prelude = `const ${LOCATE} = ${asSource}(import.meta, ${path});`;
    mkdirSync(dirname(this.#output), { recursive: true });
    writeFileSync(this.#output, prelude + applyEdits(code, this.#importEdits(code, module)));
  }

  #importEdits(code: string, { staticImports, staticExports, dynamicImports }: EcmaScriptModule): Edit[] {
    const reexports = staticExports.flatMap(({ entries }) => entries.flatMap((entry) => entry.moduleRequest ?? []));
    const requests = [...staticImports.map(({ moduleRequest }) => moduleRequest), ...reexports];
    const edits = [...new Map(requests.map((request) => [request.start, request])).values()].map(
      ({ start, end, value }) => ({ start, end, text: JSON.stringify(this.#redirect(value) ?? this.#missing(value)) }),
    );
    for (const { start, end } of dynamicImports.map(({ moduleRequest }) => moduleRequest)) {
      const argument = code.slice(start, end);
      const known = PLAIN_STRING.test(argument) ? this.#redirect(argument.slice(1, -1)) : undefined;
      if (known) edits.push({ start, end, text: JSON.stringify(known) });
      else edits.push({ start, end: start, text: `${LOCATE}(` }, { start: end, end, text: ')' });
    }
    return edits;
  }

  /** The specifier that leads from the built file to the same module, or undefined if there is no such file. */
  #redirect(specifier: string): string | undefined {
    const url = findImport(specifier, pathToFileURL(this.file).href, this.options.root);
    if (!url && /^(\.|#app\/)/.test(specifier)) return undefined;
    const target = url ? fileURLToPath(url) : this.#typeScriptPackage(specifier);
    if (!target) return specifier;
    if (target.startsWith(frameworkPath('dist') + sep)) {
      return this.#urlTo(join(this.options.framework, relative(frameworkPath(), target)));
    }
    if (!TYPESCRIPT.test(target) && !isJavaScriptModule(target)) return this.#urlTo(target);
    this.queue.add(realpathSync(target));
    return this.#urlTo(builtPath(this.options.root, this.options.directory, target));
  }

  /** A workspace package, or an entry under "imports" in package.json, may lead to TypeScript too. */
  #typeScriptPackage(specifier: string): string | undefined {
    try {
      const file = createRequire(this.file).resolve(specifier);
      return TYPESCRIPT.test(file) ? file : undefined;
    } catch {
      // Node's own resolution, when the site runs, has the last word on packages.
      return undefined;
    }
  }

  #urlTo(target: string): string {
    const segments = relative(dirname(this.#output), target).split(sep);
    return `./${segments.map(encodeURIComponent).join('/')}`;
  }

  #missing(specifier: string): never {
    throw new ApexError('IMPORT_NOT_FOUND', `There is no file for the import "${specifier}".`, {
      location: locationAt(this.file, this.#source, Math.max(0, this.#source.indexOf(specifier))),
      hint: 'Mend the path, or add the file.',
    });
  }
}

/** It may import TypeScript in turn, so it is built too. */
function isJavaScriptModule(file: string): boolean {
  return (
    /\.m?js$/.test(file) && parseSync(file, readTextFile(file), { sourceType: 'unambiguous' }).module.hasModuleSyntax
  );
}
