// SQLite lets any column hold any value. One that does not match its column's type is passed on as it is stored.
import { type ColumnType, NUMBER_DIGITS, valueKindOf } from '../schema.ts';
import { readDateTime } from '../values/dates.ts';
import { roundDecimal } from '../values/decimal.ts';
import { type Decoder, readBytes, readSingleFloat } from '../values/decode.ts';
import { narrow } from '../values/scalars.ts';

/** Unix times below this count seconds; as milliseconds they would lie before March 1973. */
const MAX_UNIX_SECONDS = 1e11;

/** Whether a column may hold integers past 2^53, for which the driver has to give all of them as bigints. */
export function needsBigInts(type: ColumnType | undefined): boolean {
  if (type === undefined || type.kind === 'other') return true;
  if (type.kind === 'decimal') return type.precision > NUMBER_DIGITS;
  return valueKindOf(type) === 'bigint' || (type.kind === 'integer' && type.bits === 53);
}

export function decoderFor(type: ColumnType | undefined, getsBigInts: boolean): Decoder | undefined {
  switch (type?.kind) {
    case undefined:
    case 'other':
    case 'binary':
    case 'blob':
      return readAny;
    case 'integer':
    case 'bit':
    case 'year':
      return getsBigInts && valueKindOf(type) === 'number' ? readAny : undefined;
    case 'boolean':
      return readBoolean;
    case 'decimal':
      return type.precision > NUMBER_DIGITS ? wideDecimalDecoder(type.scale) : decimalDecoder(type.scale);
    case 'float':
      if (type.bits === 64) return getsBigInts ? readAny : undefined;
      return (value: unknown) => (typeof value === 'number' ? readSingleFloat(value) : readAny(value));
    case 'datetime':
    case 'timestamp':
      return readInstant;
    case 'json':
      return readJson;
    case 'date':
    case 'time':
      return String;
    default:
      return undefined;
  }
}

function readAny(value: unknown): unknown {
  if (typeof value === 'bigint') return narrow(value);
  return value instanceof Uint8Array ? readBytes(value) : value;
}

function readBoolean(value: unknown): boolean {
  return typeof value === 'string' ? /^(?:t|true|y|yes)$/i.test(value) : Boolean(value);
}

/** Arithmetic in SQL is done in floats, and leaves digits that the other engines would have rounded off. */
function decimalDecoder(scale: number): Decoder {
  const factor = 10 ** scale;
  return (value: unknown) => {
    if (typeof value !== 'number') return readAny(value);
    if (Math.round(value * factor) / factor === value || !Number.isFinite(value)) return value;
    return Number(roundDecimal(value, scale));
  };
}

function wideDecimalDecoder(scale: number): Decoder {
  return (value: unknown) => {
    try {
      return roundDecimal(value, scale);
    } catch {
      return value;
    }
  };
}

function readInstant(value: unknown): unknown {
  if (typeof value === 'string') return readDateTime(value) ?? value;
  const time = Number(value);
  return new Date(Math.abs(time) < MAX_UNIX_SECONDS ? time * 1000 : time);
}

function readJson(value: unknown): unknown {
  if (typeof value !== 'string') return readAny(value);
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}
