import type { Table } from '../schema.ts';
import { locate } from '../sql-file/errors.ts';
import { Cursor } from '../sql-file/parse/cursor.ts';
import { parseInsert } from '../sql-file/parse/insert.ts';
import { columnOf } from '../sql-file/run/catalog.ts';
import type { SqlSession } from '../sql-file/session.ts';
import { locationIn, type RawStatement } from '../sql-file/splitter.ts';
import { converterFor, isEmptyEnumFor, isZeroDateFor } from '../sql-file/translate/column-values.ts';

/**
 * Dumps hold two things that a strict server refuses: values for generated columns, and '' in an ENUM.
 * A lenient server would also cut other values to fit, so those are checked here first.
 */
export function needsLenience(table: Table, statement: RawStatement, session: SqlSession): boolean {
  const mayBeEmpty = statement.bytes.includes("''");
  if (!table.columns.some(({ generated, type }) => generated || (type.kind === 'enum' && mayBeEmpty))) return false;
  const insert = parseInsert(new Cursor(statement, session), session);
  const columns = insert.columns?.map((name) => columnOf(table, name)) ?? table.columns;
  const fields = columns.map((column) => ({ column, convert: converterFor(table.name, column, session) }));
  let isNeeded = false;
  let misfit: unknown;
  for (const { values, offset } of insert.rows) {
    for (const [at, { column, convert }] of fields.entries()) {
      const value = values[at];
      if (!value || value.kind === 'default' || value.kind === 'expression' || column.type.kind === 'other') continue;
      if (column.generated || isEmptyEnumFor(column, value)) isNeeded = true;
      else if (!isZeroDateFor(column.type, value) && !(column.autoIncrement && value.kind === 'null')) {
        try {
          convert(value);
        } catch (error) {
          misfit ??= locate(error, locationIn(statement, offset));
        }
      }
    }
  }
  if (isNeeded && misfit) throw misfit;
  return isNeeded;
}
