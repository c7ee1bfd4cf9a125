import type { Dialect, SchemaSource } from '../dialect.ts';
import { ServerPool } from '../server-pool.ts';
import { quoteName } from '../sql/quote.ts';
import { declareType } from './column-types.ts';
import { readTable, readTableNames } from './introspect.ts';
import { SharedNames } from './names.ts';

export const postgresDialect: Dialect = {
  engine: 'postgres',
  capabilities: { returning: true, transactionalDdl: true, rowLocks: true, maxParameters: 65_535 },
  begin: 'BEGIN',
  defaultValues: 'DEFAULT VALUES',
  quote: quoteName,
  parameter: (position, cast) => (cast === undefined ? `$${position}` : `$${position}::${cast}`),
  inEmptyList: (negated) => (negated ? "<> ALL ('{}')" : "= ANY ('{}')"),
  declareType,
  readTableNames,
  readTable,
  skipUsedIds,
  createPool(target) {
    const names = new SharedNames();
    return new ServerPool(target, async (changes) => (await import('./connection.ts')).connect(target, changes, names));
  },
};

/** Only ever moves the sequence forwards. */
async function skipUsedIds(source: SchemaSource, table: string, column: string): Promise<void> {
  await source.run(
    `SELECT setval(counter, used)
     FROM (SELECT pg_get_serial_sequence($1, $2)::regclass AS counter, max(${quoteName(column)}) AS used
       FROM ${quoteName(table)}) AS ids
     WHERE used > coalesce(pg_sequence_last_value(counter), 0)`,
    [quoteName(table), column],
  );
}
