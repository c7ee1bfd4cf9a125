import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { frameworkPath, listFiles } from '../support/files.ts';
import { writeFiles } from '../support/write-files.ts';

/** Copies the skeleton, and links the site to the running framework so that nothing is downloaded. */
export function createSite(root: string, options: { force?: boolean }): void {
  const files = new Map<string, string | Uint8Array>();
  for (const path of listFiles(frameworkPath('skeleton'))) {
    // npm leaves dotfiles out of a package, so the skeleton spells them `dot.name`.
    files.set(path.replace(/^dot\./, '.'), readFileSync(frameworkPath('skeleton', path)));
  }
  files.set(
    '.env',
    String(files.get('.env')).replace(/^APP_KEY=$/m, `APP_KEY=${randomBytes(32).toString('base64url')}`),
  );
  files.set('package.json', `${JSON.stringify(manifest(root), null, 2)}\n`);
  writeFiles(root, files, options);

  chmodSync(join(root, 'apex'), 0o755);
  chmodSync(join(root, '.env'), 0o600);
  for (const folder of ['etc', 'storage', 'views/ts', 'node_modules'])
    mkdirSync(join(root, folder), { recursive: true });
  const link = join(root, 'node_modules/apex-ts');
  if (link === frameworkPath()) return;
  rmSync(link, { force: true, recursive: true });
  symlinkSync(frameworkPath(), link, 'junction');
}

function manifest(root: string): object {
  return {
    name:
      basename(root)
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-|-$/g, '') || 'site',
    private: true,
    type: 'module',
    imports: { '#app/*': './src/*' },
    scripts: { start: 'node apex serve' },
    dependencies: { 'apex-ts': `file:${frameworkPath()}` },
  };
}
