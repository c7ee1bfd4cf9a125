import { decodeValue, encodeValue } from './encoding.ts';
import type { Store } from './store.ts';

const PREFIX = 'cache:';
const FIELD = 'value';

/** Values that every request and process shares. Lifetimes are in seconds; without one, a value stays. */
export class Cache {
  readonly #store: Store;
  readonly #computing = new Map<string, Promise<Buffer>>();

  /** @internal */
  constructor(store: Store) {
    this.#store = store;
  }

  get<T = unknown>(key: string): Promise<T | undefined>;
  get<T>(key: string, fallback: T): Promise<T>;
  async get(key: string, fallback?: unknown): Promise<unknown> {
    const bytes = await this.#read(key);
    return bytes ? decodeValue(bytes) : fallback;
  }

  async has(key: string): Promise<boolean> {
    return (await this.#read(key)) !== undefined;
  }

  async set(key: string, value: unknown, seconds?: number): Promise<void> {
    await this.#write(key, value, seconds);
  }

  /** The stored value, or else what `compute` gives, which is stored. Callers in one process share one computation. */
  async remember<T>(key: string, seconds: number, compute: () => T | Promise<T>): Promise<T> {
    let bytes = this.#computing.get(key);
    if (!bytes) {
      bytes = this.#read(key)
        .then(async (stored) => stored ?? this.#write(key, await compute(), seconds))
        .finally(() => this.#computing.delete(key));
      this.#computing.set(key, bytes);
    }
    return decodeValue(await bytes) as T;
  }

  /** Adds to a counter in one step, and gives the sum. `seconds` counts from the first addition. */
  async increment(key: string, by = 1, seconds?: number): Promise<number> {
    if (!Number.isSafeInteger(by)) throw new RangeError(`A counter takes whole numbers, not ${by}.`);
    return this.#store.increment(PREFIX + key, FIELD, by, checked(seconds));
  }

  delete(key: string): Promise<void> {
    return this.#store.remove(PREFIX + key);
  }

  /** Sessions are not affected. */
  clear(): Promise<void> {
    return this.#store.removeAll(PREFIX);
  }

  async #read(key: string): Promise<Buffer | undefined> {
    return (await this.#store.read(PREFIX + key)).get(FIELD);
  }

  async #write(key: string, value: unknown, seconds: number | undefined): Promise<Buffer> {
    const bytes = encodeValue(key, value);
    await this.#store.write(PREFIX + key, new Map([[FIELD, bytes]]), checked(seconds));
    return bytes;
  }
}

function checked(seconds: number | undefined): number | undefined {
  if (seconds === undefined || (seconds >= 0 && seconds < 1e10)) return seconds;
  throw new RangeError(`A lifetime is a number of seconds from now, not ${seconds}.`);
}
