// The SQL functions that exact-decimals.ts calls, which compute with decimals as text. They exist only on Apex's connections,
// so no stored schema may use them.
import { toDateTimeText } from '../values/dates.ts';
import { type Decimal, formatDecimal, numberIfExact, rescale, roundDecimal, toDecimal } from '../values/decimal.ts';
import type { Database } from './driver.ts';

const OPTIONS = { deterministic: true, safeIntegers: true, directOnly: true };
/** Room for the 65 digits, 30 of them decimals, of MySQL's widest DECIMAL, and for the product of two. */
const KEY_SCALE = 60;
const KEY_OFFSET = 10n ** 200n;

export function defineFunctions(database: Database): void {
  database.function('now', () => toDateTimeText(new Date(), 0));
  database.function('apex_decimal_key', OPTIONS, (value) => (value === null ? null : sortKey(toDecimal(value))));
  database.function('apex_decimal_store', OPTIONS, (value, scale) =>
    value === null ? null : roundDecimal(value, Number(scale)),
  );
  // The stored spelling of a value. One with too many decimals keeps them, and so equals no row.
  database.function('apex_decimal_match', OPTIONS, (value, scale) => {
    if (value === null) return null;
    const exact = toDecimal(value);
    const stored = rescale(exact, Number(scale));
    return formatDecimal(sortKey(stored) === sortKey(exact) ? stored : exact);
  });
  database.function('apex_decimal_calculate', OPTIONS, (left, operator, right) =>
    left === null || right === null ? null : computed(calculate(toDecimal(left), operator, toDecimal(right))),
  );
  defineAggregate(database, 'sum', (total, next) => calculate(total, '+', next));
  defineAggregate(database, 'min', (least, next) => (sortKey(next) < sortKey(least) ? next : least));
  defineAggregate(database, 'max', (most, next) => (sortKey(next) > sortKey(most) ? next : most));
}

function defineAggregate(database: Database, name: string, combine: (a: Decimal, b: Decimal) => Decimal): void {
  database.aggregate<Decimal | null>(`apex_decimal_${name}`, {
    ...OPTIONS,
    start: null,
    step(sofar, value: unknown) {
      if (value === null) return sofar;
      return sofar === null ? toDecimal(value) : combine(sofar, toDecimal(value));
    },
    result: (total) => total && computed(total),
  });
}

function computed(decimal: Decimal): number | string {
  return numberIfExact(formatDecimal(decimal));
}

function calculate(left: Decimal, operator: unknown, right: Decimal): Decimal {
  if (operator === '*') return { units: left.units * right.units, scale: left.scale + right.scale };
  const scale = Math.max(left.scale, right.scale);
  const [a, b] = [rescale(left, scale).units, rescale(right, scale).units];
  return { units: operator === '+' ? a + b : a - b, scale };
}

/** Text that sorts as the numbers do: shifted until all are positive and of one length. */
function sortKey(decimal: Decimal): string {
  const { units } = rescale(decimal, KEY_SCALE);
  const clamped = units > KEY_OFFSET ? KEY_OFFSET : units < -KEY_OFFSET ? -KEY_OFFSET : units;
  return (clamped + 2n * KEY_OFFSET).toString();
}
