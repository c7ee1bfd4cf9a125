import semver from 'semver';
import type { MigrationId } from '../../db/migrations/migration.ts';
import type { RunOptions } from '../../db/migrations/options.ts';
import type { Site } from '../../site/site.ts';
import { ApexError } from '../../support/errors.ts';
import { typedName } from '../names.ts';
import { isSameName, listPackages, type Package, readManifest } from '../package.ts';
import { stageChanges } from '../site-changes.ts';
import type { Bundle } from './bundle.ts';
import { fetchBundle } from './fetch.ts';
import type { LocalEdit } from './merge.ts';
import { migrateVersion } from './migrate.ts';
import { type Plan, planVersion } from './plan.ts';
import { checkRequirements } from './requirements.ts';

export type InstallOptions = Pick<RunOptions, 'skipUnsupported' | 'onWarning'>;

export interface UpgradeOptions extends InstallOptions {
  /** Gives up every local edit, and takes an earlier version. */
  readonly force?: boolean;
  readonly mayOverwrite: (edit: LocalEdit) => Promise<boolean>;
}

export interface Installed extends Omit<Plan, 'changes'> {
  readonly name: string;
  readonly version: string;
  readonly migrations: readonly MigrationId[];
}

/** Adds a package's files, routes, tags and tables to the site, or none of them. */
export async function installPackage(site: Site, source: string, options: InstallOptions = {}): Promise<Installed> {
  const bundle = await fetchBundle(source, site.root);
  const earlier = listPackages(site.root).find(({ name }) => isSameName(name, bundle.name));
  if (earlier) {
    throw new ApexError('PACKAGE_INSTALLED', `The site already has the package ${earlier.name}.`, {
      hint: `Use "apex package upgrade ${typedName(earlier.name)} <source>".`,
    });
  }
  const pkg = { name: bundle.name, siteRoot: site.root };
  checkRequirements(pkg, bundle);
  return carryOut(site, pkg, bundle, planVersion(pkg, bundle, new Set()), options);
}

export async function upgradePackage(
  site: Site,
  pkg: Package,
  source: string,
  options: UpgradeOptions,
): Promise<Installed> {
  const bundle = await fetchBundle(source, site.root);
  if (bundle.name !== pkg.name) {
    throw new ApexError('PACKAGE_BAD_SOURCE', `The source holds the package ${bundle.name}, not ${pkg.name}.`);
  }
  const { version } = readManifest(pkg);
  if (!options.force && semver.valid(version) && semver.lt(bundle.manifest.version, version)) {
    throw new ApexError(
      'PACKAGE_OLDER',
      `The site has ${pkg.name} ${version}, and the source ${bundle.manifest.version}.`,
      {
        hint: 'Pass --force to go back. That overwrites local edits, and undoes no migration.',
      },
    );
  }
  checkRequirements(pkg, bundle);
  const overwrite = new Set<string>();
  for (const edit of options.force ? [] : planVersion(pkg, bundle, overwrite).kept) {
    if (await options.mayOverwrite(edit)) overwrite.add(edit.label);
  }
  // Planned again, so that an edit made while a question stood is kept.
  return carryOut(site, pkg, bundle, planVersion(pkg, bundle, options.force ? 'all' : overwrite), options);
}

async function carryOut(
  site: Site,
  pkg: Package,
  bundle: Bundle,
  { changes, ...plan }: Plan,
  options: InstallOptions,
): Promise<Installed> {
  const { skipUnsupported, onWarning } = options;
  const staged = stageChanges(site.root, changes);
  const migrations = await migrateVersion(site, pkg, { skipUnsupported, onWarning }).catch((error) => {
    staged.undo();
    throw error;
  });
  staged.keep();
  for (const path of bundle.unlisted) onWarning?.(`${path} is not in the package's registry, and was left out.`);
  for (const warning of plan.routes.warnings) onWarning?.(warning);
  return { ...plan, name: pkg.name, version: bundle.manifest.version, migrations };
}
