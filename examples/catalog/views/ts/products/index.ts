import type { App } from 'apex-ts';
import { Product } from '#app/Demo/Models/Product.ts';

export default class ProductTable {
  async render(app: App) {
    const products = await Product.paginate({
      page: app.get('page'),
      perPage: app.get('per_page'),
      sortCol: app.get('sort_col'),
      sortDir: app.get('sort_dir'),
      search: app.get('search'),
      sortable: ['id', 'name', 'price', 'in_stock'],
      searchable: ['name'],
      defaultSort: ['name'],
    });
    await Product.load(products.rows, 'category');
    return { products };
  }
}
