/** Stands for an interface or a plain value, which have no class to be asked for by. */
export class Token<T = unknown> {
  /** Carries the type; never set. */
  declare readonly type?: T;

  constructor(readonly name: string) {}
}

export type Class<T = unknown> = new (...args: never[]) => T;
export type AbstractClass<T = unknown> = abstract new (...args: never[]) => T;

/** Whatever the container can be asked for. */
export type Key<T = unknown> = Token<T> | AbstractClass<T>;

export function token<T>(name: string): Token<T> {
  return new Token<T>(name);
}

export function isKey(value: unknown): value is Key {
  return value instanceof Token || (typeof value === 'function' && value.prototype !== undefined);
}

export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && /^class[\s{]/.test(Function.prototype.toString.call(value));
}
