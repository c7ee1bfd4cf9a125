import type { App } from 'apex-ts';
import { Product } from '#app/Demo/Models/Product.ts';
import type { Shop } from '#app/Demo/Shop.ts';

export default class CategoryPage {
  async render(app: App, shop: Shop) {
    const category = await shop.category(app.pathParam('slug', ''));
    const products = await Product.where('category_id = %i AND is_active = %b ORDER BY id LIMIT 24', category.id, true);
    return { category, products };
  }
}
