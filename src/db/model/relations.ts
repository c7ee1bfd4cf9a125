import { ApexError } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { SortArguments } from './clauses.ts';
import { lookUp, type Tuple, tupleId } from './lookup.ts';
import { type MappedColumn, type Mapping, mappingOf, propertiesOf } from './mapping.ts';
import { searchValue, selectSorted } from './select.ts';
import type { AnyModel, ModelClass, RelationDefinition } from './types.ts';

interface Relation {
  readonly target: Mapping;
  readonly targetColumns: readonly MappedColumn[];
  /** What the target's columns must hold to belong to this model. */
  tupleOf(model: AnyModel): Tuple;
  /** The rows as the relation gives them: a list, or one row or null. */
  shape(rows: AnyModel[]): AnyModel[] | AnyModel | null;
}

export function relationsOf(modelClass: ModelClass): Readonly<Record<string, RelationDefinition>> {
  return (modelClass as { relations?: Record<string, RelationDefinition> }).relations ?? {};
}

async function resolve(modelClass: ModelClass, name: string): Promise<Relation> {
  const relations = relationsOf(modelClass);
  const definition = relations[name];
  const targetClass = (definition?.one ?? definition?.many)?.();
  if (!definition || !targetClass) {
    throw new ApexError('MODEL_UNKNOWN_RELATION', `${modelClass.name} has no relation "${name}".`, {
      hint: didYouMean(name, Object.keys(relations)),
    });
  }
  const source = await mappingOf(modelClass);
  const target = await mappingOf(targetClass);
  const pairs = Object.entries(definition.on).map(([from, to]) => [source.column(from), target.column(to)] as const);
  return {
    target,
    targetColumns: pairs.map(([, to]) => to),
    tupleOf: (model) => pairs.map(([from, to]) => searchValue(to, propertiesOf(model)[from.property])),
    shape: (rows) => (definition.many ? rows : (rows[0] ?? null)),
  };
}

export async function readRelation(
  modelClass: ModelClass,
  model: AnyModel,
  name: string,
  sorting: SortArguments,
): Promise<unknown> {
  const relation = await resolve(modelClass, name);
  return relation.shape(await selectRelated(relation, relation.tupleOf(model), sorting));
}

async function selectRelated(relation: Relation, tuple: Tuple, sorting: SortArguments): Promise<AnyModel[]> {
  if (tuple.includes(null)) return [];
  const { target, targetColumns } = relation;
  return selectSorted(target, sorting, ` WHERE ${target.equalities(targetColumns).join(' AND ')}`, [...tuple]);
}

export async function loadRelation(modelClass: ModelClass, models: readonly AnyModel[], name: string): Promise<void> {
  const relation = await resolve(modelClass, name);
  const found = await findRelated(
    relation,
    models.map(relation.tupleOf).filter((tuple) => !tuple.includes(null)),
  );
  for (const model of models) {
    const tuple = relation.tupleOf(model);
    propertiesOf(model)[name] = relation.shape((!tuple.includes(null) && found.get(tupleId(tuple))) || []);
  }
}

async function findRelated(relation: Relation, tuples: readonly Tuple[]): Promise<Map<string, AnyModel[]>> {
  const found = await lookUp(relation.target, relation.targetColumns, tuples);
  const wanted = new Map(tuples.map((tuple) => [tupleId(tuple), tuple]));
  if (!matchedLoosely([...wanted.keys()], [...found.keys()])) return found;
  // A collation that ignores case or accents is at work, and only the database knows which row goes with which.
  for (const [id, tuple] of wanted) found.set(id, await selectRelated(relation, tuple, []));
  return found;
}

function matchedLoosely(wanted: readonly string[], found: readonly string[]): boolean {
  const exact = new Set(wanted);
  const folded = new Set(
    wanted.map((id) =>
      id
        .normalize('NFD')
        .replace(/\p{M}| +(?=")/gu, '')
        .toLowerCase(),
    ),
  );
  return folded.size < exact.size || found.some((id) => !exact.has(id));
}
