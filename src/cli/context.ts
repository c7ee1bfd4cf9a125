import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Site } from '../site/site.ts';
import { findSiteRoot, ROUTES_FILE } from '../site/site-files.ts';

export interface CliContext {
  siteRoot(): string;
  /** Boots the site, runs `work`, and closes the site. */
  withSite<T>(work: (site: Site) => Promise<T>): Promise<T>;
}

export const cliContext: CliContext = {
  siteRoot() {
    // A site's own launcher means that site, from wherever it is called.
    const launcherDirectory = dirname(process.argv[1] ?? '');
    return findSiteRoot(existsSync(join(launcherDirectory, ROUTES_FILE)) ? launcherDirectory : process.cwd());
  },

  async withSite(work) {
    const [{ bootSite }, { Sources }] = await Promise.all([import('../site/site.ts'), import('../site/sources.ts')]);
    const root = this.siteRoot();
    const site = await bootSite(root, new Sources(root));
    try {
      return await work(site);
    } finally {
      await site.close();
    }
  },
};
