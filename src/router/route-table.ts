import type { SourceLocation } from '../support/errors.ts';
import { Matcher } from './matcher.ts';
import type { Pattern } from './pattern.ts';

export const DEFAULT = 'default';

/** In a route's list, this is no controller: it lets other sites post to the route. */
export const ALLOW_CROSS_SITE = 'AllowCrossSite';

export interface ControllerName {
  /** With forward slashes: `Webapp/AdminPanel`. */
  readonly name: string;
  readonly location: SourceLocation;
}

export interface Route {
  /** A lower-case host name, or `default`. */
  readonly host: string;
  /** Absent for the `default` route. */
  readonly pattern?: Pattern;
  readonly controllers: readonly ControllerName[];
  readonly location: SourceLocation;
}

export interface RouteFile {
  readonly middleware: readonly ControllerName[];
  /** Every host that has a table, even an empty one. */
  readonly hosts: readonly string[];
  readonly routes: readonly Route[];
}

interface HostTable<R> {
  readonly matcher: Matcher<R>;
  fallback?: R;
}

/** The routes of every host. */
export class RouteTable<R extends Route> {
  readonly #hosts = new Map<string, HostTable<R>>();

  constructor(hosts: readonly string[], routes: readonly R[]) {
    for (const host of hosts) {
      const table: HostTable<R> = { matcher: new Matcher() };
      for (const route of routes.filter((route) => route.host === host)) {
        if (route.pattern) table.matcher.add(route.pattern, route);
        else table.fallback = route;
      }
      this.#hosts.set(host, table);
    }
  }

  /** `host` is in lower case and has no port. */
  match(host: string, segments: readonly string[]): R | undefined {
    const table =
      this.#hosts.get(host) ??
      (host.startsWith('www.') ? this.#hosts.get(host.slice('www.'.length)) : undefined) ??
      this.#hosts.get(DEFAULT);
    return table?.matcher.match(segments) ?? table?.fallback;
  }
}

export function usedControllers({ middleware, routes }: RouteFile): ControllerName[] {
  return [...middleware, ...routes.flatMap((route) => route.controllers)].filter(
    ({ name }) => name !== ALLOW_CROSS_SITE,
  );
}
