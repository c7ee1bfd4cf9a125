import { hash } from 'node:crypto';
import type { App, Cache } from 'apex-ts';
import { normalEmail } from './Accounts.ts';

export const WINDOW_MINUTES = 15;

/** Failed attempts in a window. The last two are higher, so that a stranger cannot easily lock a user out. */
const LIMITS = { pair: 5, address: 50, account: 100 };

/** Counts attempts to log in, in the cache, which every process shares. */
export class Throttle {
  constructor(
    private cache: Cache,
    private app: App,
  ) {}

  /** Counted before the password is tried, so that attempts sent together do not all get through. */
  async allows(email: string): Promise<boolean> {
    for (const kind of ['pair', 'address', 'account'] as const) {
      if ((await this.cache.increment(this.#key(kind, email), 1, WINDOW_MINUTES * 60)) > LIMITS[kind]) return false;
    }
    return true;
  }

  async succeeded(email: string): Promise<void> {
    await this.cache.delete(this.#key('pair', email));
    for (const kind of ['address', 'account'] as const) {
      await this.cache.increment(this.#key(kind, email), -1, WINDOW_MINUTES * 60);
    }
  }

  #key(kind: keyof typeof LIMITS, email: string): string {
    const parts = [kind !== 'address' && normalEmail(email), kind !== 'account' && this.app.getIp()];
    return `users.attempts:${hash('sha256', JSON.stringify(parts), 'base64url')}`;
  }
}
