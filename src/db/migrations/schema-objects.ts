import { ApexError } from '../../support/errors.ts';
import type { Db } from '../db.ts';
import { executeSqlText } from '../sql-file/execute.ts';
import type { Ledger, SchemaObject } from './ledger.ts';

const VIEW_NAMES = {
  sqlite: "SELECT name FROM sqlite_master WHERE type = 'view'",
  mysql: 'SELECT table_name FROM information_schema.views WHERE table_schema = DATABASE()',
  postgres: 'SELECT viewname::text FROM pg_views WHERE schemaname = current_schema()',
};

/** Every table and view but Apex's own. */
export async function readObjects(db: Db): Promise<SchemaObject[]> {
  const tables = await db.getTableNames();
  const views = await db.runText(VIEW_NAMES[db.engine]);
  return [
    ...tables.map((name) => ({ kind: 'table' as const, name })),
    ...views.rows.map(([name]) => ({ kind: 'view' as const, name: String(name) })),
  ].filter(({ name }) => !name.startsWith('apex_'));
}

export function includesObject(objects: readonly SchemaObject[], { kind, name }: SchemaObject): boolean {
  return objects.some((other) => other.kind === kind && other.name === name);
}

/** Each call of the result credits the package with what has appeared since, however it was made. */
export async function watchObjects(db: Db, ledger: Ledger, packageName: string): Promise<() => Promise<void>> {
  let before = await readObjects(db);
  return async () => {
    const now = await readObjects(db);
    for (const object of before) if (!includesObject(now, object)) await ledger.setOwner(object);
    for (const object of now) if (!includesObject(before, object)) await ledger.setOwner(object, packageName);
    before = now;
  };
}

/** Dropping a table that others refer to would fail on one engine and delete their rows on another. */
export async function refuseOutsideReferences(db: Db, objects: readonly SchemaObject[]): Promise<void> {
  const doomed = namesOf(objects, 'table');
  if (doomed.length === 0) return;
  for (const name of await db.getTableNames()) {
    if (doomed.includes(name)) continue;
    const key = (await db.getTable(name)).foreignKeys.find(({ referencedTable }) => doomed.includes(referencedTable));
    if (!key) continue;
    throw new ApexError('MIGRATION_TABLE_IN_USE', `The table ${name} has a foreign key to ${key.referencedTable}.`, {
      hint: 'Drop that key or that table first.',
    });
  }
}

/** In one statement for each kind, so that the order of their references does not matter. */
export async function dropObjects(db: Db, objects: readonly SchemaObject[]): Promise<void> {
  const drop = (kind: SchemaObject['kind']): string => {
    const names = namesOf(objects, kind).map((name) => `\`${name.replaceAll('`', '``')}\``);
    return names.length === 0 ? '' : `DROP ${kind.toUpperCase()} IF EXISTS ${names.join(', ')};`;
  };
  await executeSqlText(db, `SET FOREIGN_KEY_CHECKS = 0; ${drop('view')} ${drop('table')} SET FOREIGN_KEY_CHECKS = 1;`);
}

function namesOf(objects: readonly SchemaObject[], kind: SchemaObject['kind']): string[] {
  return objects.flatMap((object) => (object.kind === kind ? [object.name] : []));
}
