import { realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Exports, installModuleRuntime, typesLoaded } from './module-runtime.ts';
import { findImport, isTypeScript } from './specifiers.ts';

/** The global symbol through which a built file asks to be treated as the source that it was made from. */
export const AS_SOURCE = 'apex-ts.source';

/** Where a build in `directory` keeps a source file, which may lie outside the site. */
export function builtPath(root: string, directory: string, file: string): string {
  const path = relative(root, realpathSync(file)).replace(/(?<=^|[\\/])\.\.(?=[\\/])/g, '__');
  return join(directory, `${path}.mjs`);
}

/** Loads the files that `emitModules` wrote. It needs neither the compiler nor module hooks. */
export class BuiltModules {
  readonly #root: string;
  readonly #directory: string;

  constructor(root: string, directory: string) {
    this.#root = realpathSync(root);
    this.#directory = directory;
    installModuleRuntime();
    process.setSourceMapsEnabled(true);
    Reflect.set(globalThis, Symbol.for(AS_SOURCE), (meta: ImportMeta, path: string) => this.#actAsSource(meta, path));
  }

  async load(file: string): Promise<Exports> {
    const exports = await import(this.#urlOf(file));
    await typesLoaded();
    return exports;
  }

  #urlOf(file: string): string {
    return pathToFileURL(builtPath(this.#root, this.#directory, file)).href;
  }

  /** Points `import.meta` at the source, and gives the function that resolves the file's computed imports. */
  #actAsSource(meta: ImportMeta, path: string): (specifier: unknown) => string {
    const filename = join(this.#root, path);
    const url = pathToFileURL(filename).href;
    const locate = (specifier: string): string =>
      findImport(specifier, url, this.#root) ?? (specifier.startsWith('.') ? new URL(specifier, url).href : specifier);
    const { resolve } = meta;
    Object.assign(meta, { url, filename, dirname: dirname(filename), resolve: (to: string) => resolve(locate(to)) });
    return (specifier) => {
      const target = locate(String(specifier));
      const targetUrl = target.startsWith('/') ? pathToFileURL(target).href : target;
      return isTypeScript(targetUrl) ? this.#urlOf(fileURLToPath(targetUrl)) : target;
    };
  }
}
