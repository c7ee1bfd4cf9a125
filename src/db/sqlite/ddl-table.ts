// SQLite keeps a table's definition only as text. A change edits that text piece by piece, so that whatever an
// untranslated file or another tool put in it survives.
import type { Column } from '../schema.ts';
import { quoteName } from '../sql/quote.ts';
import { constraintSql, defaultSql, nameList } from '../sql-file/translate/definitions.ts';
import { declareType } from './column-types.ts';

export interface Piece {
  readonly name?: string;
  readonly sql: string;
}

export interface TableText {
  /** Without PRIMARY KEY, UNIQUE and REFERENCES, which are kept apart from them. */
  columns: Required<Piece>[];
  constraints: Piece[];
  primaryKey: readonly string[];
  autoIncrement: string | undefined;
  /** WITHOUT ROWID or STRICT. */
  readonly options: string;
}

const NAME = /(?:"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+)/.source;
const TOKEN = new RegExp(`'(?:[^']|'')*'|--.*|/\\*[^]*?\\*/|${NAME}|[^]`, 'g');
const NAMED = `(?:CONSTRAINT\\s+${NAME}\\s+)?`;
const ON_CONFLICT = /(?:\s+ON\s+CONFLICT\s+\w+)?/.source;
const INLINE_PRIMARY_KEY = new RegExp(
  `\\s${NAMED}PRIMARY\\s+KEY(?:\\s+(?:ASC|DESC))?${ON_CONFLICT}(\\s+AUTOINCREMENT)?`,
  'i',
);
const INLINE_UNIQUE = new RegExp(`\\s(${NAMED})UNIQUE\\b(${ON_CONFLICT})`, 'i');
const KEY_CLAUSE = /\s+(?:ON\s+\w+\s+(?:SET\s+|NO\s+)?\w+|MATCH\s+\w+|(?:NOT\s+)?DEFERRABLE|INITIALLY\s+\w+)/.source;
const INLINE_REFERENCES = new RegExp(`\\s(${NAMED})(REFERENCES\\s*${NAME}(?:\\s*\\([^)]*\\))?(?:${KEY_CLAUSE})*)`, 'i');

export function columnPiece(column: Column): Required<Piece> {
  const { sql, check } = declareType(column);
  const value = defaultSql(column, 'sqlite');
  const parts = [
    quoteName(column.name),
    sql,
    !column.nullable && 'NOT NULL',
    value !== undefined && `DEFAULT ${value}`,
    column.generated &&
      `GENERATED ALWAYS AS (${column.generated.sql}) ${column.generated.stored ? 'STORED' : 'VIRTUAL'}`,
    check && constraintSql({ name: check.name, check: check.sql }),
  ];
  return { name: column.name, sql: parts.filter(Boolean).join(' ') };
}

/** Only the primary key can count up. If the table declares another one, that becomes a unique key. */
export function createTableSql(
  name: string,
  { columns, constraints, primaryKey, autoIncrement, options }: TableText,
): string {
  const definitions = columns.map((column) =>
    column.name === autoIncrement
      ? column.sql.replace(new RegExp(`^${NAME}\\s+\\w+`), '$& PRIMARY KEY AUTOINCREMENT')
      : column.sql,
  );
  if (primaryKey.some((column) => column !== autoIncrement)) {
    definitions.push(`${autoIncrement === undefined ? 'PRIMARY KEY' : 'UNIQUE'} (${nameList(primaryKey)})`);
  }
  const list = [...definitions, ...constraints.map(({ sql }) => sql)].join(',\n  ');
  return `CREATE TABLE ${quoteName(name)} (\n  ${list}\n)${options}`;
}

export function parseTableText(createSql: string): TableText {
  const { items, options } = splitList(createSql);
  const table: TableText = { columns: [], constraints: [], primaryKey: [], autoIncrement: undefined, options };
  for (const sql of items) {
    const names = namesIn(sql);
    if (new RegExp(`^${NAMED}PRIMARY\\s+KEY`, 'i').test(sql)) {
      table.primaryKey = splitList(sql).items.flatMap((item) => namesIn(item).slice(0, 1));
    } else if (/^(CONSTRAINT|UNIQUE|CHECK|FOREIGN)\b/i.test(sql)) table.constraints.push(constraintPiece(sql));
    else addColumnText(table, names[0] ?? '', sql);
  }
  return table;
}

function addColumnText(table: TableText, name: string, definition: string): void {
  let sql = definition;
  const take = (pattern: RegExp): string[] | undefined => {
    // Words inside quotes must not pass for keywords.
    const masked = sql.replace(TOKEN, (token) => (/^['"`[]/.test(token) ? `"${'_'.repeat(token.length - 2)}"` : token));
    const match = pattern.exec(masked);
    if (!match) return undefined;
    const text = sql.slice(match.index, match.index + match[0].length);
    sql = sql.slice(0, match.index) + sql.slice(match.index + text.length);
    return pattern.exec(text)?.slice(1);
  };
  const primaryKey = take(INLINE_PRIMARY_KEY);
  if (primaryKey) table.primaryKey = [name];
  if (primaryKey?.[0]) table.autoIncrement = name;
  const unique = take(INLINE_UNIQUE);
  if (unique) table.constraints.push(constraintPiece(`${unique[0]}UNIQUE (${quoteName(name)})${unique[1]}`));
  const references = take(INLINE_REFERENCES);
  if (references)
    table.constraints.push(constraintPiece(`${references[0]}FOREIGN KEY (${quoteName(name)}) ${references[1]}`));
  table.columns.push({ name, sql });
}

function constraintPiece(sql: string): Piece {
  return { name: /^CONSTRAINT\b/i.test(sql) ? namesIn(sql)[1] : undefined, sql };
}

/** The items in the first pair of parentheses, without comments, and the text after it. */
function splitList(sql: string): { items: string[]; options: string } {
  const items: string[] = [];
  let depth = 0;
  let item = '';
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    if (token === ')') depth--;
    if ((token === ')' && depth === 0) || (token === ',' && depth === 1)) {
      items.push(item.trim());
      item = '';
      if (depth === 0) return { items, options: sql.slice(index + 1) };
    } else if (depth > 0) item += /^(--|\/\*)/.test(token) ? ' ' : token;
    if (token === '(') depth++;
  }
  return { items, options: '' };
}

function namesIn(sql: string): string[] {
  return (sql.match(TOKEN) ?? []).flatMap((token) => {
    const quote = token.charAt(0);
    if (/["`[]/.test(quote)) return token.slice(1, -1).replaceAll(quote + quote, quote);
    return /^[\w$\u0080-\uffff]/.test(token) ? token : [];
  });
}

/** Whether an index or constraint has the column in its first parentheses, which are about its own table. */
export function usesColumn(sql: string, column: string): boolean {
  return splitList(sql)
    .items.flatMap(namesIn)
    .some((name) => name.toLowerCase() === column.toLowerCase());
}

export function withIndexName(createSql: string, name: string): string {
  return createSql.replace(
    new RegExp(`^(CREATE\\s+(?:UNIQUE\\s+)?INDEX\\s+)${NAME}`, 'i'),
    (_, start) => start + quoteName(name),
  );
}
