import type { Parameter } from '../dialect.ts';
import { valueKindOf } from '../schema.ts';
import { checkValues, whereClause } from './clauses.ts';
import type { MappedColumn, Mapping } from './mapping.ts';
import type { Values } from './types.ts';

export type Assignments = Map<MappedColumn, unknown>;

export function assignmentsOf(mapping: Mapping, values: Values): Assignments {
  const entries = Object.entries(checkValues(mapping, values));
  return new Map(entries.map(([name, value]) => [mapping.writableColumn(name), value]));
}

/** An UPDATE up to its WHERE. It sets `updated_at` too, unless the caller does. */
export function updateStatement(mapping: Mapping, assignments: Assignments): { sql: string; parameters: Parameter[] } {
  const all = new Map(assignments);
  for (const column of mapping.columns) {
    if (isUpdateStamp(column) && !all.has(column)) all.set(column, currentTime(column));
  }
  return {
    sql: `UPDATE ${mapping.quotedTable} SET ${mapping.equalities([...all.keys()]).join(', ')}`,
    parameters: [...all].map(([column, value]) => column.encode(value)),
  };
}

function isUpdateStamp({ name, type, generated, onUpdateNow }: MappedColumn): boolean {
  // SQLite's RETURNING does not see what a trigger sets, so ON UPDATE columns are set here as well.
  return valueKindOf(type) === 'Date' && !generated && (onUpdateNow || /^updated_?at$/i.test(name));
}

/** Cut to the column's precision, since rounding could give a time that is still to come. */
function currentTime({ type }: MappedColumn): Date {
  const unit = 10 ** Math.max(0, 3 - ('precision' in type ? type.precision : 0));
  return new Date(Math.floor(Date.now() / unit) * unit);
}

export async function updateWhere(
  mapping: Mapping,
  values: Values,
  condition: string,
  args: unknown[],
): Promise<number> {
  const where = whereClause(mapping, condition);
  const assignments = assignmentsOf(mapping, values);
  if (assignments.size === 0) return 0;
  const { sql, parameters } = updateStatement(mapping, assignments);
  return (await mapping.db.run(sql + where, args, parameters)).affected;
}
