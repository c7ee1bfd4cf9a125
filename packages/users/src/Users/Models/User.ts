import { column, Model } from 'apex-ts';

// #region generated: `apex opus model` rewrites this part
const table = {
  name: 'users',
  columns: {
    id: column.optional<number>(),
    email: column.required<string>(),
    password_hash: column.required<string>(),
    created_at: column.optional<Date>(),
  },
};

abstract class Generated extends Model.withProperties(table) {}
// #endregion generated ca7725d2

export class User extends Generated {}
