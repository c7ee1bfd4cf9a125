import type { Container } from '../container/container.ts';
import type { Key } from '../container/keys.ts';
import { Db } from '../db/db.ts';
import { openDb } from '../db/open.ts';
import { App } from '../http/app.ts';
import type { SiteModules } from '../loader/source-modules.ts';
import { ApexError } from '../support/errors.ts';
import { Convert } from './convert.ts';
import { createLogger, Logger } from './logger.ts';
import type { Settings } from './settings.ts';
import { View } from './view.ts';
import { Views } from './views.ts';

interface SiteParts {
  readonly root: string;
  readonly settings: Settings;
  readonly modules: SiteModules;
}

/** The framework's own bindings, any of which boot/container.ts may replace. */
export function bindServices(container: Container, { root, settings, modules }: SiteParts): void {
  container.perRequest(App);
  container.perRequest(Request);
  container.perRequest(View, (scope) => new View(scope.get(Views), scope, scope.has(App) ? scope.get(App) : undefined));
  container.singleton(Views, () => new Views(root, modules, container.get(Logger)));
  container.singleton(Convert);
  container.singleton(Logger, () => createLogger(settings.logLevel));
  container.singleton(Db, () =>
    openDb({ url: settings.databaseUrl, replicaUrls: settings.databaseReplicaUrls, baseDirectory: root }),
  );
}

let scriptContainer: Container | undefined;

export function useContainerForScripts(container: Container): void {
  scriptContainer = container;
}

/** A service of the booted site, for a script, which has no constructor to be injected through. */
export function service<T>(key: Key<T>): T {
  if (scriptContainer) return scriptContainer.get(key);
  throw new ApexError('SITE_NOT_BOOTED', `service(${key.name}) was called with no site booted.`, {
    hint: 'Run the script with "apex run".',
  });
}
