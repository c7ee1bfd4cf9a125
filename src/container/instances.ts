import type { Key } from './keys.ts';

/** What a scope has made or been given. */
export interface Instances {
  get(key: Key): unknown;
  has(key: Key): boolean;
  set(key: Key, value: unknown): void;
}

/** A request holds a handful of instances, and for so few a list is quicker to make and to search than a Map. */
export class FewInstances implements Instances {
  #last: Entry | undefined;

  get(key: Key): unknown {
    return this.#find(key)?.value;
  }

  has(key: Key): boolean {
    return this.#find(key) !== undefined;
  }

  set(key: Key, value: unknown): void {
    const entry = this.#find(key);
    if (entry) entry.value = value;
    else this.#last = { key, value, previous: this.#last };
  }

  #find(key: Key): Entry | undefined {
    let entry = this.#last;
    while (entry !== undefined && entry.key !== key) entry = entry.previous;
    return entry;
  }
}

interface Entry {
  readonly key: Key;
  value: unknown;
  readonly previous: Entry | undefined;
}
