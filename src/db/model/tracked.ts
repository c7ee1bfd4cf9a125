import { type ColumnType, valueKindOf } from '../schema.ts';
import { stringifyJson } from '../values/json.ts';

/** Holds the row as it was read, where neither templates nor `console.log` see it. */
export class Tracked {
  #stored: readonly unknown[] | undefined;

  /** @internal */
  static storedRow(model: object): readonly unknown[] | undefined {
    return (model as Tracked).#stored;
  }

  /** @internal */
  static remember(model: object, stored: readonly unknown[] | undefined): void {
    (model as Tracked).#stored = stored;
  }
}

export type Snapshot = (value: unknown) => unknown;

/** How to record a value that can be changed in place. Other values are their own record. */
export function snapshotFor(type: ColumnType): Snapshot | undefined {
  if (type.kind === 'json') return snapshotJson;
  switch (valueKindOf(type)) {
    case 'Date':
      return snapshotDate;
    case 'Uint8Array':
    case 'unknown':
      return snapshotObject;
    default:
      return undefined;
  }
}

export function sameSnapshot(a: unknown, b: unknown): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return a === b || Object.is(a, b);
}

/** Turns a key column's record back into a value to search by. */
export function restoreKey(type: ColumnType, snapshot: unknown): unknown {
  return valueKindOf(type) === 'Date' && typeof snapshot === 'number' ? new Date(snapshot) : snapshot;
}

function snapshotDate(value: unknown): unknown {
  return value instanceof Date ? value.getTime() : value;
}

function snapshotJson(value: unknown): unknown {
  return value === null ? null : stringifyJson(value);
}

function snapshotObject(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value);
  return typeof value === 'object' ? snapshotJson(value) : value;
}
