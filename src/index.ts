/// <reference types="node" preserve="true" />

export { Container } from './container/container.ts';
export { Inject, Singleton } from './container/decorators.ts';
export { type Token, token } from './container/keys.ts';
export { Db } from './db/db.ts';
export {
  CheckError,
  ConstraintError,
  DbError,
  ForeignKeyError,
  NotNullError,
  UniqueError,
  ValueError,
} from './db/errors.ts';
export { SqlFiles } from './db/migrations/migration.ts';
export { column } from './db/model/column.ts';
export { Model } from './db/model/model.ts';
export type { Paginated } from './db/model/paginate.ts';
export type { Sorting } from './db/model/types.ts';
export type { Column, ColumnType, Table } from './db/schema.ts';
export { App, type Middleware } from './http/app.ts';
export { Form, ValidationError } from './http/form.ts';
export { HttpError } from './http/http-error.ts';
export { RouterInterface, type RouterResponseInterface } from './http/router-interface.ts';
export { Session } from './http/session.ts';
export { Cli } from './packages/commands.ts';
export { Migrations } from './packages/migrations.ts';
export { Convert } from './site/convert.ts';
export type { Guard } from './site/guards.ts';
export { Logger } from './site/logger.ts';
export { ModelForm } from './site/model-form/model-form.ts';
export { service } from './site/services.ts';
export { View } from './site/view.ts';
export { Cache } from './store/cache.ts';
export { ApexError } from './support/errors.ts';
export { html } from './syrus/html.ts';
export { StackElement } from './syrus/runtime/stack-element.ts';
export type { Tag } from './syrus/types.ts';
