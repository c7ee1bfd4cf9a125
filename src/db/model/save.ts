import { isDeepStrictEqual } from 'node:util';
import { ApexError } from '../../support/errors.ts';
import type { Parameter } from '../dialect.ts';
import { lockingRead } from './clauses.ts';
import { type MappedColumn, type Mapping, propertiesOf } from './mapping.ts';
import { restoreKey, sameSnapshot, Tracked } from './tracked.ts';
import type { AnyModel, Values } from './types.ts';
import { type Assignments, assignmentsOf, updateStatement } from './update.ts';

export async function saveModel(mapping: Mapping, model: AnyModel, values: Values): Promise<void> {
  const stored = storedRow(mapping, model, 'save');
  const given = assignmentsOf(mapping, values);
  const before = snapshotModel(mapping, model);
  const changes: Assignments = new Map();
  for (const column of mapping.columns) {
    const value = given.has(column) ? given.get(column) : propertiesOf(model)[column.property];
    const snapshot = given.has(column) ? snapshotOf(column, value) : before[column.index];
    if (!sameSnapshot(snapshot, stored[column.index])) changes.set(mapping.writableColumn(column.name), value);
  }
  if (changes.size > 0) adopt(mapping, model, await updateRow(mapping, storedKey(mapping, stored), changes), before);
  else for (const [{ property }, value] of given) propertiesOf(model)[property] = value;
}

export async function refreshModel(mapping: Mapping, model: AnyModel): Promise<void> {
  const key = storedKey(mapping, storedRow(mapping, model, 'refresh'));
  const { rows } = await mapping.db.runPrepared(mapping.selectByKey, key);
  adopt(mapping, model, rows[0] ?? rowGone(mapping), snapshotModel(mapping, model));
}

export async function deleteModel(mapping: Mapping, model: AnyModel): Promise<void> {
  const key = storedKey(mapping, storedRow(mapping, model, 'delete'));
  const where = mapping.equalities(mapping.key).join(' AND ');
  await mapping.db.runPrepared(`DELETE FROM ${mapping.quotedTable} WHERE ${where}`, key);
}

/** Gives the row as it then stands, with the database's rounding and computed columns. */
async function updateRow(mapping: Mapping, key: Parameter[], changes: Assignments): Promise<unknown[]> {
  const { db } = mapping;
  const update = updateStatement(mapping, changes);
  const sql = `${update.sql} WHERE ${mapping.equalities(mapping.key, update.parameters.length).join(' AND ')}`;
  const parameters = [...update.parameters, ...key];
  if (db.dialect.capabilities.returning) {
    return (await db.runPrepared(`${sql} RETURNING ${mapping.columnList}`, parameters)).rows[0] ?? rowGone(mapping);
  }
  const newKey = mapping.key.map((column, index) =>
    changes.has(column) ? column.encode(changes.get(column)) : (key[index] ?? null),
  );
  return db.withConnection(async () => {
    if ((await db.runPrepared(sql, parameters)).affected === 0) rowGone(mapping);
    return (await db.runPrepared(mapping.selectByKey + lockingRead(mapping), newKey)).rows[0] ?? rowGone(mapping);
  });
}

/** Takes over a row. A property that was set since `before` keeps its value, for the next save to write. */
function adopt(mapping: Mapping, model: AnyModel, row: readonly unknown[], before: readonly unknown[]): void {
  const current = snapshotModel(mapping, model);
  const properties = propertiesOf(model);
  const stored = mapping.columns.map((column) => {
    const { index, property } = column;
    // An equal object stays, since the caller may still hold it. Its keys may be in another order than the stored one's.
    if (isDeepStrictEqual(properties[property], row[index])) return current[index];
    if (sameSnapshot(current[index], before[index])) properties[property] = row[index];
    return snapshotOf(column, row[index]);
  });
  Tracked.remember(model, stored);
}

function snapshotModel({ columns }: Mapping, model: AnyModel): unknown[] {
  return columns.map((column) => snapshotOf(column, propertiesOf(model)[column.property]));
}

function snapshotOf({ snapshot }: MappedColumn, value: unknown): unknown {
  return snapshot && value !== undefined ? snapshot(value) : value;
}

function storedRow(mapping: Mapping, model: AnyModel, method: string): readonly unknown[] {
  mapping.requireKey(method);
  const stored = Tracked.storedRow(model);
  if (stored) return stored;
  throw new ApexError('MODEL_NOT_STORED', `This ${mapping.modelName} did not come from the database.`, {
    hint: `Add rows with ${mapping.modelName}.insert().`,
  });
}

/** The key as it was read, so that a changed key still finds its row. */
function storedKey({ key }: Mapping, stored: readonly unknown[]): Parameter[] {
  return key.map(({ encode, type, index }) => encode(restoreKey(type, stored[index])));
}

function rowGone({ modelName, table }: Mapping): never {
  throw new ApexError('MODEL_ROW_GONE', `The row of this ${modelName} is no longer in "${table.name}".`, {
    hint: 'It was deleted, or its key was changed, after it was read.',
  });
}
