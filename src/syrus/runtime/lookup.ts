// Throughout, undefined means "never assigned" and null means "assigned, but empty".

import { isThenable, type MaybePromise } from '../../support/maybe-promise.ts';
import { refusePromise } from '../escaping/to-text.ts';

type Properties = Readonly<Record<string, unknown>>;

export function variable(variables: Properties, name: string): unknown {
  return Object.hasOwn(variables, name) ? visible(variables[name]) : undefined;
}

/** Generated code reads `owner.key` itself, so that each read has its own inline cache, and passes the result. */
export function property(value: unknown, owner: unknown, key: string, getter: string): unknown {
  return value === undefined || typeof value === 'function' ? findProperty(owner, key, getter) : value;
}

export function findProperty(owner: unknown, key: string, getter: string): unknown {
  if (owner === null || owner === undefined) return owner;
  if (owner instanceof Map) {
    if (owner.has(key)) return visible(owner.get(key));
    if (owner.has(Number(key))) return visible(owner.get(Number(key)));
  }
  const object: Properties = Object(owner);
  if (key in Object.prototype) return variable(object, key);
  const method = object[getter];
  if (typeof method === 'function' && method.length === 0) return visible(method.call(owner));
  refusePromise(owner);
  return key in object ? visible(object[key]) : undefined;
}

/** What a foreach walks. With `keyed`, each item is a pair of key and value. */
export function loopItems(list: unknown, keyed: boolean): MaybePromise<readonly unknown[]> {
  if (Array.isArray(list)) return keyed ? [...list.entries()] : list;
  if (list === null || list === undefined || list === '') return [];
  if (typeof list !== 'object') throw new TypeError(`Found a ${typeof list}, expected a list.`);
  if (isThenable(list)) return Promise.resolve(list).then((items) => loopItems(items, keyed));
  if (list instanceof Map) return [...list];
  if (Symbol.iterator in list) return loopItems([...(list as Iterable<unknown>)], keyed);
  if (Symbol.asyncIterator in list) return loopItems(collect(list as AsyncIterable<unknown>), keyed);
  return keyed ? Object.entries(list) : Object.values(list);
}

async function collect(list: AsyncIterable<unknown>): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const item of list) items.push(item);
  return items;
}

function visible(value: unknown): unknown {
  return typeof value === 'function' ? undefined : (value ?? null);
}
