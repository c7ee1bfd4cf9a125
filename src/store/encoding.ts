import { deserialize, serialize } from 'node:v8';
import { ApexError, messageOf } from '../support/errors.ts';

const V8_HEADER = 0xff;

/** A whole number is stored as digits, so that a store can add to it. The rest keeps its Dates, bigints and Maps. */
export function encodeValue(name: string, value: unknown): Buffer {
  if (Number.isSafeInteger(value)) return Buffer.from(String(value));
  try {
    return serialize(value);
  } catch (cause) {
    throw new ApexError('STORE_VALUE', `The value of "${name}" cannot be stored (${messageOf(cause)})`, {
      hint: 'Store data, not functions or promises.',
      cause,
    });
  }
}

export function decodeValue(bytes: Buffer): unknown {
  return bytes[0] === V8_HEADER ? deserialize(bytes) : Number(bytes.toString());
}

export function notACounter(key: string, cause?: unknown): ApexError {
  return new ApexError('STORE_VALUE', `"${key}" does not hold a whole number.`, { hint: 'Use another key.', cause });
}
