import { CheckError, ConstraintError, ForeignKeyError, UniqueError, ValueError } from '../../db/errors.ts';
import { insertOne } from '../../db/model/insert.ts';
import { type MappedColumn, type Mapping, mappingOf, propertiesOf } from '../../db/model/mapping.ts';
import { deleteModel, saveModel } from '../../db/model/save.ts';
import { selectByKey } from '../../db/model/select.ts';
import type { AnyModel, ColumnName, ModelClass, Values } from '../../db/model/types.ts';
import type { Table } from '../../db/schema.ts';
import type { App } from '../../http/app.ts';
import { refuseForm } from '../../http/form.ts';
import { HttpError } from '../../http/http-error.ts';
import { toText } from '../../syrus/escaping/to-text.ts';
import { asSentence, REQUIRED, Refusal, readColumn } from './columns.ts';
import { type Choices, Reference } from './references.ts';

/** A form whose fields are a model's columns, checked by the table's own rules. Only listed fields are ever written. */
export class ModelForm {
  readonly #app: App;

  /** @internal */
  constructor(app: App) {
    this.#app = app;
  }

  /** The row of an id from a link or a form, or else 404. A key of several columns is their JSON, joined by commas. */
  async find<M extends AnyModel>(model: ModelClass<M>, id: string): Promise<M> {
    const found = await findRow(await mappingOf(model), id);
    if (found) return found;
    throw new HttpError(404);
  }

  /** Throws ValidationError, with a message for each field that the table refuses. */
  async insert<M extends AnyModel>(model: ModelClass<M>, fields: readonly NoInfer<ColumnName<M>>[]): Promise<M> {
    const mapping = await mappingOf(model);
    const values = await this.#read(mapping, fields);
    return insertOne(mapping, values).catch((error) => this.#refuseRow(error, mapping, fields));
  }

  /** As `insert`. A field that was not posted stays as it is. */
  async update<M extends AnyModel>(row: M, fields: readonly NoInfer<ColumnName<M>>[]): Promise<void> {
    const mapping = await mappingOf(row.constructor as ModelClass);
    const values = await this.#read(mapping, fields, row);
    await saveModel(mapping, row, values).catch((error) => this.#refuseRow(error, mapping, fields));
  }

  /** Deletes all of the rows or none, and gives their number. An id without a row is passed over. */
  async delete(model: ModelClass, ids: readonly string[]): Promise<number> {
    const mapping = await mappingOf(model);
    try {
      return await mapping.db.transaction(() => deleteRows(mapping, ids));
    } catch (error) {
      if (!(error instanceof ForeignKeyError)) throw error;
      throw refuseForm(
        this.#app,
        new Map([['', 'Nothing was deleted, because other rows still refer to one of these.']]),
      );
    }
  }

  /** For each foreign key, ENUM and SET among the fields. The other fields have none. */
  async choices<M extends AnyModel, Field extends ColumnName<M>>(
    model: ModelClass<M>,
    fields: readonly Field[],
    row?: NoInfer<M> | null,
  ): Promise<Record<Field, Choices>> {
    const mapping = await mappingOf(model);
    const entries: [string, Choices][] = [];
    for (const { name, type, property } of fields.map((field) => mapping.column(field))) {
      const typed = this.#app.post<unknown>(name) ?? this.#app.get(`find_${name}`);
      const reference = await Reference.of(mapping, name);
      const related = await reference?.choices(
        row && propertiesOf(row)[property],
        typed === undefined ? typed : toText(typed),
      );
      entries.push([
        name,
        related ?? ('values' in type ? type.values.filter(Boolean).map((value) => ({ value, label: value })) : []),
      ]);
    }
    return Object.fromEntries(entries) as Record<Field, Choices>;
  }

  async #read(mapping: Mapping, fields: readonly string[], row?: AnyModel): Promise<Values> {
    const values = new Map<string, unknown>();
    const errors = new Map<string, string>();
    for (const column of fields.map((field) => mapping.writableColumn(field))) {
      const value = await this.#readField(mapping, column, row);
      if (value instanceof Refusal) errors.set(column.name, value.message);
      else if (value !== undefined) values.set(column.name, value);
    }
    if (errors.size > 0) throw refuseForm(this.#app, errors);
    return Object.fromEntries(values);
  }

  async #readField(mapping: Mapping, column: MappedColumn, row: AnyModel | undefined): Promise<unknown> {
    let posted = this.#app.post<unknown>(column.name);
    const isBlank = posted === undefined || posted === null || posted === '';
    if (isBlank && !row && takesNextNumber(mapping.table, column.name)) return nextNumber(mapping, column);
    const reference = isBlank ? undefined : await Reference.of(mapping, column.name);
    if (reference) posted = await reference.resolve(posted);
    if (posted instanceof Refusal) return posted;
    return readColumn(column, posted, row && { value: propertiesOf(row)[column.property] });
  }

  async #refuseRow(error: unknown, mapping: Mapping, fields: readonly string[]): Promise<never> {
    if (!(error instanceof ConstraintError)) throw error;
    const blamed = (await blamedColumns(error, mapping)).filter((name) => fields.includes(name));
    const message = messageFor(error, blamed.length > 0);
    throw refuseForm(this.#app, new Map((blamed.length > 0 ? blamed : ['']).map((field) => [field, message])));
  }
}

/** A whole-number key that the database does not count up itself. */
export function takesNextNumber({ primaryKey, columns, foreignKeys }: Table, name: string): boolean {
  const column = primaryKey.length === 1 && primaryKey[0] === name && columns.find((each) => each.name === name);
  if (!column || column.autoIncrement || column.default || column.type.kind !== 'integer') return false;
  return !foreignKeys.some((key) => key.columns.includes(name));
}

async function nextNumber({ db, quotedTable }: Mapping, column: MappedColumn): Promise<unknown> {
  const { rows } = await db.runPrepared(`SELECT MAX(${column.quoted}) FROM ${quotedTable}`, []);
  return readColumn(column, String(BigInt((rows[0]?.[0] as number | null) ?? 0) + 1n), undefined);
}

async function findRow<M extends AnyModel>(mapping: Mapping<M>, id: unknown): Promise<M | null> {
  if (!/^(?:string|number)$/.test(typeof id) || /\0|\\u0000/.test(String(id))) return null;
  if (mapping.key.length <= 1) return selectByKey(mapping, id);
  let parts: unknown[];
  try {
    parts = JSON.parse(`[${id}]`);
  } catch {
    return null;
  }
  if (parts.length !== mapping.key.length || parts.some((part) => typeof part === 'object')) return null;
  return selectByKey(mapping, Object.fromEntries(mapping.key.map(({ name }, at) => [name, parts[at]])));
}

async function deleteRows(mapping: Mapping, ids: readonly string[]): Promise<number> {
  const rows = [];
  for (const id of new Set(ids)) rows.push(await findRow(mapping, id));
  const found = rows.filter((row) => row !== null);
  // A row that another of them refers to has to wait for that one.
  for (let left = found; left.length > 0; ) {
    const refusals = new Map<AnyModel, unknown>();
    for (const row of left.toReversed()) {
      await mapping.db
        .transaction(() => deleteModel(mapping, row))
        .catch((error) => {
          if (!(error instanceof ForeignKeyError)) throw error;
          refusals.set(row, error);
        });
    }
    if (refusals.size === left.length) throw [...refusals.values()][0];
    left = [...refusals.keys()];
  }
  return found.length;
}

async function blamedColumns(error: ConstraintError, { db, table }: Mapping): Promise<readonly string[]> {
  if (error.columns.length > 0) return error.columns;
  // Inside a caller's transaction, PostgreSQL answers nothing after a failure.
  if (error instanceof CheckError) return db.getCheckedColumns(table, error.constraint ?? '').catch(() => []);
  // Keys of one column have been looked up already.
  const composite = table.foreignKeys.filter(({ columns }) => columns.length > 1);
  return error instanceof ForeignKeyError ? composite.flatMap(({ columns }) => columns) : [];
}

function messageFor(error: ConstraintError, hasField: boolean): string {
  if (error instanceof UniqueError) {
    return `Another row already has ${hasField && error.columns.length === 1 ? 'this value' : 'these values'}.`;
  }
  if (error instanceof ForeignKeyError) return 'This would leave a row that refers to one which does not exist.';
  if (error instanceof CheckError) return `This breaks the table's rule ${error.constraint ?? 'for it'}.`;
  if (!hasField) return error.problem;
  return error instanceof ValueError ? asSentence(error.requirement) : REQUIRED.message;
}
