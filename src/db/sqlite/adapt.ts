import { NUMBER_DIGITS } from '../schema.ts';
import type { Token } from '../sql/tokenize.ts';
import type { ColumnTypes } from './declared-types.ts';
import { rewriteWideDecimals } from './wide-decimals.ts';

/** Makes a statement mean on SQLite what it means on the other engines. */
export function adapt(sql: string, tokens: readonly Token[], tables: ReadonlyMap<string, ColumnTypes>): string {
  const hasWideDecimal = [...tables.values()].some((types) =>
    [...types.values()].some((type) => type.kind === 'decimal' && type.precision > NUMBER_DIGITS),
  );
  const isDataStatement = /^(?:SELECT|WITH|INSERT|REPLACE|UPDATE|DELETE)$/.test(tokens[0]?.key ?? '');
  return hasWideDecimal && isDataStatement ? rewriteWideDecimals(tokens, tables) : sql;
}

/** A transaction already has the whole database to itself, so there are no rows to lock. */
export function withoutRowLocks(sql: string): string {
  return sql.replace(/\sFOR\s+(?:UPDATE|SHARE)[\s;]*$/i, '');
}
