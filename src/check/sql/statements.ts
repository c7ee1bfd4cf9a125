// Finds the literal SQL in a site's code.
import { join } from 'node:path';
import type { CallExpression, Expression, Node } from 'typescript';
import type { Dialect } from '../../db/dialect.ts';
import { afterTable } from '../../db/model/select.ts';
import { literalValues, type MethodCall } from '../typescript/calls.ts';
import { pathOf, type SiteProgram, ts } from '../typescript/program.ts';
import { type DeclaredModel, modelOf } from './models.ts';

export interface Statement {
  readonly sql: string;
  /** What the author wrote of it. */
  readonly nodes: readonly Node[];
  /** How many values are passed, where TypeScript has not checked that. */
  readonly valueCount?: number;
}

const WHOLE_STATEMENT = new Set(['query', 'execute', 'getRow', 'getField', 'getColumn', 'getHash', 'stream']);
const MODEL_SELECTS = new Set(['where', 'whereFirst', 'whereForUpdate', 'stream']);

export class Statements {
  constructor(
    private readonly program: SiteProgram,
    private readonly models: readonly DeclaredModel[],
    private readonly dialect: Dialect,
  ) {}

  madeBy(call: MethodCall): Statement[] {
    // A migration speaks of the schema of its own day.
    if (pathOf(call.file).startsWith(join(this.program.root, 'etc/')) || dependsOnEngine(call.node)) return [];
    if (call.owner === 'Db') return this.#ofDb(call);
    return call.owner === 'Model' ? this.#ofModel(call) : [];
  }

  #ofDb({ method, node }: MethodCall): Statement[] {
    const [first, second, third] = node.arguments;
    if (WHOLE_STATEMENT.has(method)) {
      // A type argument stops TypeScript from seeing the literal.
      const isUnchecked = node.typeArguments && !node.arguments.some(ts.isSpreadElement);
      const valueCount = isUnchecked ? node.arguments.length - 1 : undefined;
      return this.#each(first, (sql) => sql).map((statement) => ({ ...statement, valueCount }));
    }
    if (method !== 'insert' && method !== 'update' && method !== 'delete') return [];
    const { quote } = this.dialect;
    const condition = { insert: undefined, update: third, delete: second }[method];
    const keys = method === 'delete' ? [] : keysOf(second);
    return this.#each(first, quote).flatMap(({ sql: table, nodes }) => [
      { sql: `SELECT 1 FROM ${table}`, nodes },
      ...keys.map((key) => ({ sql: `SELECT ${quote(key.text)} FROM ${table}`, nodes: [key, ...nodes] })),
      ...this.#each(condition, (where) => `DELETE FROM ${table} WHERE ${where}`, nodes),
    ]);
  }

  #ofModel({ method, node, receiver }: MethodCall): Statement[] {
    const model = modelOf(this.program.checker, receiver, this.models);
    if (!model) return [];
    const table = this.dialect.quote(model.table);
    const [first, second] = node.arguments;
    const known = [model.tableNode];
    const filter = (where: string): string => `SELECT 1 FROM ${table} WHERE ${where}`;
    if (MODEL_SELECTS.has(method))
      return this.#each(first, (where) => `SELECT * FROM ${table}${afterTable(where)}`, known);
    if (method === 'count') return this.#each(first, filter, known);
    if (method === 'paginate') return this.#each(whereOption(first), filter, known);
    const condition = { update: second, deleteMany: first }[method];
    return this.#each(condition, (where) => `DELETE FROM ${table} WHERE ${where}`, known);
  }

  #each(node: Expression | undefined, toSql: (text: string) => string, others: readonly Node[] = []): Statement[] {
    const texts = literalValues(this.program.checker, node) ?? [];
    return texts.map((text) => ({ sql: toSql(text), nodes: [node as Node, ...others] }));
  }
}

function keysOf(row: Expression | undefined): (Node & { text: string })[] {
  if (row && ts.isArrayLiteralExpression(row)) return row.elements.flatMap(keysOf);
  if (!row || !ts.isObjectLiteralExpression(row)) return [];
  return row.properties.flatMap(({ name }) =>
    name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? [name] : [],
  );
}

function whereOption(options: Expression | undefined): Expression | undefined {
  const where = keysOf(options).find(({ text }) => text === 'where')?.parent;
  const list = where && ts.isPropertyAssignment(where) ? where.initializer : undefined;
  return list && ts.isArrayLiteralExpression(list) ? list.elements[0] : undefined;
}

/** Whether the call, or the choice of its SQL, stands under a test of the engine or after one. */
function dependsOnEngine(call: CallExpression): boolean {
  const testsEngine = (node: Node): boolean => {
    const isBranch = ts.isIfStatement(node) || ts.isSwitchStatement(node);
    const test = isBranch ? node.expression : ts.isConditionalExpression(node) ? node.condition : undefined;
    return /\bengine\b/.test(test?.getText() ?? '');
  };
  const follows = (node: Node): boolean =>
    ts.isBlock(node) && node.statements.some((each) => each.end <= call.pos && /\bengine\b/.test(each.getText()));
  return (
    call.arguments.some(testsEngine) ||
    ts.findAncestor(call, (node) => testsEngine(node) || follows(node)) !== undefined
  );
}
