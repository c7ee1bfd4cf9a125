import { column, Model, type Sorting } from 'apex-ts';
import { Product } from './Product.ts';

// #region generated: `apex opus model` rewrites this part
const table = {
  name: 'demo_categories',
  columns: {
    id: column.optional<number>(),
    is_active: column.optional<boolean>(),
    slug: column.required<string>(),
    name: column.required<string>(),
  },
};

abstract class Generated extends Model.withProperties(table) {
  static readonly relations = {
    products: { many: () => Product, on: { id: 'category_id' } },
  };

  getProducts(...sorting: Sorting<Product>): Promise<Product[]> {
    return this.$related('products', sorting);
  }
}
// #endregion generated b3f4f08e

export class Category extends Generated {}
