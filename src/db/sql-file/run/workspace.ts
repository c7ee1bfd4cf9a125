import { PostgresEditor } from '../../postgres/ddl.ts';
import type { Column } from '../../schema.ts';
import { SqliteEditor } from '../../sqlite/ddl.ts';
import type { Literal } from '../parse/ast.ts';
import type { Token } from '../parse/tokenizer.ts';
import { type Scope, translate } from '../translate/expression.ts';
import type { Target } from '../translate/functions.ts';
import { literalOf } from '../translate/literals.ts';
import { Catalog, namesOf } from './catalog.ts';
import { queryRows, type RunContext } from './context.ts';
import type { SchemaEditor } from './editor.ts';
import { PendingViews } from './views.ts';

/** What translated statements work with: the schema as it stands, and the means to change it. */
export class Workspace {
  readonly context: RunContext;
  readonly target: Target;
  readonly catalog: Catalog;
  readonly views: PendingViews;
  readonly editor: SchemaEditor;

  constructor(context: RunContext, target: Target) {
    this.context = context;
    this.target = target;
    this.catalog = new Catalog(context.db);
    this.views = new PendingViews(context, this.catalog);
    this.editor =
      target === 'sqlite' ? new SqliteEditor(context) : new PostgresEditor(context, this.catalog, this.views);
  }

  /** For an expression inside a table's definition. */
  scopeOf(columns: readonly Pick<Column, 'name' | 'type'>[]): Scope {
    return this.#scope(namesOf(columns), true);
  }

  async querySql(tokens: readonly Token[], isDefinition = false): Promise<string> {
    return translate(tokens, this.#scope(await this.catalog.namesIn(tokens), isDefinition));
  }

  async evaluate(tokens: readonly Token[]): Promise<Literal> {
    const [row] = await queryRows(this.context.db, `SELECT ${await this.querySql(tokens)}`);
    return literalOf(row?.[0]);
  }

  #scope({ names, wideDecimals }: Pick<Scope, 'names' | 'wideDecimals'>, isDefinition: boolean): Scope {
    const { target, context } = this;
    // In a query that runs at once, the connection itself takes care of wide decimals.
    const needsCasts = isDefinition && target === 'sqlite';
    return {
      target,
      session: context.session,
      isDefinition,
      names,
      wideDecimals: needsCasts ? wideDecimals : undefined,
    };
  }
}
