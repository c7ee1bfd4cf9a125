import type { ColumnType } from '../schema.ts';
import { identifierOf, type Token } from '../sql/tokenize.ts';
import { readType } from './column-types.ts';
import type { Database } from './driver.ts';
import { readColumnClauses } from './table-definition.ts';

/** By lower-case column name, in the table's order. */
export type ColumnTypes = ReadonlyMap<string, ColumnType>;

/** The types of the columns in one version of the schema, read as they are needed. */
export class DeclaredTypes {
  private readonly tables = new Map<string, ColumnTypes>();
  private definitions: Map<string, string> | undefined;

  constructor(private readonly database: Database) {}

  of(tableName: string | null | undefined): ColumnTypes | undefined {
    this.definitions ??= new Map(
      this.select("SELECT name, sql FROM sqlite_schema WHERE type IN ('table', 'view')").map(([name, sql]) => [
        name.toLowerCase(),
        sql,
      ]),
    );
    const key = tableName?.toLowerCase() ?? '';
    const createSql = this.definitions.get(key);
    if (createSql !== undefined && !this.tables.has(key)) {
      const clauses = readColumnClauses(createSql);
      const columns = this.select('SELECT name, type FROM pragma_table_xinfo(?)', tableName);
      const types = columns.map(
        ([name, type]) => [name.toLowerCase(), readType(type, clauses.get(name)?.typeCheck)] as const,
      );
      this.tables.set(key, new Map(types));
    }
    return this.tables.get(key);
  }

  /** The tables and views that a statement names, by their own names and by their aliases, in lower case. */
  namedIn(tokens: readonly Token[]): Map<string, ColumnTypes> {
    const named = new Map<string, ColumnTypes>();
    tokens.forEach((token, at) => {
      if (!BEFORE_TABLE.has(tokens[at - 1]?.key ?? '')) return;
      const types = this.of(identifierOf(token));
      if (types === undefined) return;
      for (const name of [token, tokens[at + (tokens[at + 1]?.key === 'AS' ? 2 : 1)]].map(identifierOf)) {
        if (name !== undefined) named.set(name.toLowerCase(), types);
      }
    });
    return named;
  }

  private select(sql: string, ...parameters: unknown[]): [string, string][] {
    return this.database.prepare<unknown[], [string, string]>(sql).raw().all(parameters);
  }
}

const BEFORE_TABLE = new Set(['FROM', 'JOIN', 'INTO', 'UPDATE', 'IGNORE', 'REPLACE', ',', '.', '(']);

/** The type of `column` or `table.column` among the tables that a statement names. */
export function typeOfReference(
  tables: ReadonlyMap<string, ColumnTypes>,
  reference: readonly Token[],
): ColumnType | undefined {
  if (reference.length !== 1 && (reference.length !== 3 || reference[1]?.key !== '.')) return undefined;
  const name = identifierOf(reference.at(-1))?.toLowerCase() ?? '';
  const owner = tables.get(identifierOf(reference.at(-3))?.toLowerCase() ?? '');
  return (owner ?? [...tables.values()].find((types) => types.has(name)))?.get(name);
}
