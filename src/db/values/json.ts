/** JSON text in which a bigint is a string. */
export function stringifyJson(value: unknown): string {
  return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
}

/**
 * JSON.stringify throws on a bigint. A BIGINT id is copied out of its row into all kinds of objects, so the only way
 * to have it serialise wherever it lands is the hook that the language provides for this.
 */
export function serializeBigIntsAsStrings(): void {
  if ('toJSON' in BigInt.prototype) return;
  Object.defineProperty(BigInt.prototype, 'toJSON', {
    configurable: true,
    writable: true,
    value(this: bigint): string {
      return this.toString();
    },
  });
}
