import { column, Model } from 'apex-ts';
import { Product } from './Product.ts';

// #region generated: `apex opus model` rewrites this part
const table = {
  name: 'demo_keywords',
  columns: {
    id: column.optional<number>(),
    product_id: column.required<number>(),
    keyword: column.required<string>(),
  },
};

abstract class Generated extends Model.withProperties(table) {
  static readonly relations = {
    product: { one: () => Product, on: { product_id: 'id' } },
  };

  getProduct(): Promise<Product> {
    return this.$related('product');
  }
}
// #endregion generated 84af21b8

export class Keyword extends Generated {}
