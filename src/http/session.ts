import { decodeValue, encodeValue } from '../store/encoding.ts';
import type { Store, StoredFields } from '../store/store.ts';
import type { App } from './app.ts';
import { randomId, recordKey, type SessionPolicy } from './session-id.ts';

const COOKIE = 'apex_session';

/** What the site remembers about a visitor. Nothing is read until it is asked for, and no cookie set until a value is. */
export class Session {
  readonly #app: App;
  readonly #store: Store;
  readonly #policy: SessionPolicy;
  #id: string | undefined;
  #fields: StoredFields | undefined;
  #queue: Promise<unknown> | undefined;

  /** @internal */
  constructor(app: App, store: Store, policy: SessionPolicy) {
    this.#app = app;
    this.#store = store;
    this.#policy = policy;
  }

  get<T = unknown>(name: string): Promise<T | undefined>;
  get<T>(name: string, fallback: T): Promise<T>;
  get(name: string, fallback?: unknown): Promise<unknown> {
    return this.#inTurn((fields) => {
      const bytes = fields.get(name);
      return bytes ? decodeValue(bytes) : fallback;
    });
  }

  has(name: string): Promise<boolean> {
    return this.#inTurn((fields) => fields.has(name));
  }

  async set(name: string, value: unknown): Promise<void> {
    const bytes = encodeValue(name, value);
    await this.#inTurn(async (fields) => {
      await this.#write(this.#id ?? this.#begin(), new Map([[name, bytes]]));
      fields.set(name, bytes);
    });
  }

  delete(name: string): Promise<void> {
    return this.#inTurn(async (fields) => {
      if (this.#id && fields.delete(name)) await this.#store.remove(keyOf(this.#id), name);
    });
  }

  /** Moves the values to a new id. Call it at login, so that an id which someone else knew stops working. */
  regenerate(): Promise<void> {
    return this.#inTurn(async (fields) => {
      const previous = this.#id;
      if (!previous) return;
      await this.#write(this.#begin(), fields);
      await this.#store.remove(keyOf(previous));
    });
  }

  destroy(): Promise<void> {
    return this.#inTurn(async (fields) => {
      if (!this.#id) return;
      await this.#store.remove(keyOf(this.#id));
      this.#id = undefined;
      fields.clear();
      this.#app.setCookie(COOKIE, '', { maxAge: 0 });
    });
  }

  /** Calls run in order, and the response waits for them, so a write that was not awaited is still kept. */
  #inTurn<T>(work: (fields: StoredFields) => T | Promise<T>): Promise<T> {
    if (!this.#queue) {
      this.#app.addHeader('vary', 'cookie');
      this.#app.beforeSend(() => this.#queue);
    }
    const result = Promise.resolve(this.#queue).then(async () => {
      this.#fields ??= await this.#load();
      return work(this.#fields);
    });
    this.#queue = result.catch(() => {});
    return result;
  }

  /** An id with no record is dropped, so a session only ever begins under an id made here. */
  async #load(): Promise<StoredFields> {
    const cookie = this.#app.cookie(COOKIE);
    const id = cookie && this.#policy.fromCookie(cookie);
    const fields: StoredFields = id ? await this.#store.read(keyOf(id)) : new Map();
    if (!id || fields.size === 0) return fields;
    this.#id = id;
    await this.#write(id, new Map());
    const current = this.#policy.toCookie(id);
    if (current !== cookie) this.#app.setCookie(COOKIE, current);
    return fields;
  }

  #begin(): string {
    const id = randomId();
    this.#app.setCookie(COOKIE, this.#policy.toCookie(id));
    this.#id = id;
    return id;
  }

  #write(id: string, fields: StoredFields): Promise<void> {
    return this.#store.write(keyOf(id), fields, this.#policy.idleSeconds);
  }
}

function keyOf(id: string): string {
  return recordKey('session', id);
}
