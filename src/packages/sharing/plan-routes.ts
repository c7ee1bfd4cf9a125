import { DEFAULT } from '../../router/route-table.ts';
import { hostName } from '../../router/routes-file.ts';
import { type Fingerprints, fingerprint, type Receipt } from '../receipt.ts';
import { controllersOf, type OwnedRoute } from '../registry.ts';
import { asOwned, type RoutesEditor, routeId } from '../routes-editor.ts';
import type { Merge } from './merge.ts';

export interface RoutesPlan {
  readonly fingerprints: Fingerprints;
  readonly added: readonly OwnedRoute[];
  readonly removed: readonly OwnedRoute[];
  readonly newHosts: readonly string[];
}

/** Brings the editor's routes in line with a version's. */
export function planRoutes(
  editor: RoutesEditor,
  routes: readonly OwnedRoute[],
  receipt: Receipt,
  merge: Merge,
): RoutesPlan {
  const wanted = new Map(routes.map((route) => [routeId(route), route]));
  const present = new Map(editor.parsed.routes.map((route) => [routeId(asOwned(route)), route]));
  const fingerprints = new Map([...wanted].map(([id, route]) => [id, fingerprintOf(route)]));
  const current = (id: string): OwnedRoute | undefined => {
    const route = present.get(id);
    return route && asOwned(route);
  };
  const changed = merge.changed({
    base: receipt.routes,
    next: fingerprints,
    local: (id) => {
      const route = current(id);
      return route && fingerprintOf(route);
    },
    label: (id) => {
      const route = wanted.get(id) ?? current(id);
      return `the route "${route?.route}"${route?.host ? ` on ${route.host}` : ''}`;
    },
  });

  const added = changed.flatMap((id) => wanted.get(id) ?? []);
  const newHosts: string[] = [];
  const add = (route: OwnedRoute): void => {
    const host = hostName(route.host ?? DEFAULT);
    const { hosts } = editor.parsed;
    if (hosts.includes(host) || (host === DEFAULT && hosts.length === 0)) editor.add(route);
    else {
      editor.addHost(route.host ?? DEFAULT, route);
      newHosts.push(host);
    }
  };
  // New routes come first, since a table that is empty for a moment loses its layout.
  for (const route of added) if (!present.has(routeId(route))) add(route);
  for (const [id, route] of present) if (changed.includes(id)) editor.remove(route);
  for (const route of added) if (present.has(routeId(route))) add(route);
  for (const host of receipt.hosts) editor.removeHostIfEmpty(host);
  return {
    fingerprints,
    added,
    removed: changed.flatMap((id) => (wanted.has(id) ? [] : (current(id) ?? []))),
    newHosts,
  };
}

/** Parameters' names count, since the package's code reads them. */
function fingerprintOf(route: OwnedRoute): string {
  return fingerprint([route.route.replace(/^\//, ''), ...controllersOf(route)].join('\n'));
}
