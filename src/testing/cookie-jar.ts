import { parseSetCookie } from 'cookie';

interface StoredCookie {
  readonly pair: string;
  readonly host: string;
  readonly coversSubdomains: boolean;
  readonly path: string;
  readonly expiresAt: number;
}

/** Keeps cookies by host and path until they expire. */
export class CookieJar {
  readonly #cookies = new Map<string, StoredCookie>();

  store(url: URL, header: string): void {
    const { name, value, domain, path, maxAge, expires } = parseSetCookie(header, { decode: (text) => text });
    const cookie = {
      pair: `${name}=${value}`,
      host: domain?.replace(/^\./, '') ?? url.hostname,
      coversSubdomains: domain !== undefined,
      path: path ?? url.pathname.replace(/[^/]*$/, ''),
      expiresAt: maxAge === undefined ? (expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000,
    };
    this.#cookies.set(`${cookie.host} ${cookie.path} ${name}`, cookie);
  }

  headerFor({ hostname, pathname }: URL): string {
    return [...this.#cookies.values()]
      .filter(({ host, coversSubdomains }) => hostname === host || (coversSubdomains && hostname.endsWith(`.${host}`)))
      .filter(({ path, expiresAt }) => expiresAt > Date.now() && `${pathname}/`.startsWith(path.replace(/\/?$/, '/')))
      .map(({ pair }) => pair)
      .join('; ');
  }
}
