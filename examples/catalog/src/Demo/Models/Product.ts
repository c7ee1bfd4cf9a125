import { column, Model, type Sorting } from 'apex-ts';
import { Category } from './Category.ts';
import { Keyword } from './Keyword.ts';

// #region generated: `apex opus model` rewrites this part
const table = {
  name: 'demo_products',
  columns: {
    id: column.optional<number>(),
    is_active: column.optional<boolean>(),
    category_id: column.required<number>(),
    in_stock: column.optional<number>(),
    price: column.optional<number>(),
    name: column.required<string>(),
    description: column.optional<string | null>(),
    created_at: column.optional<Date>(),
    updated_at: column.optional<Date | null>(),
  },
};

abstract class Generated extends Model.withProperties(table) {
  static readonly relations = {
    category: { one: () => Category, on: { category_id: 'id' } },
    keywords: { many: () => Keyword, on: { id: 'product_id' } },
  };

  getCategory(): Promise<Category> {
    return this.$related('category');
  }

  getKeywords(...sorting: Sorting<Keyword>): Promise<Keyword[]> {
    return this.$related('keywords', sorting);
  }
}
// #endregion generated d1ae4ee6

export class Product extends Generated {}
