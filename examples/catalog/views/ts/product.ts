import type { App } from 'apex-ts';
import type { Shop } from '#app/Demo/Shop.ts';

export default class ProductPage {
  async render(app: App, shop: Shop) {
    const product = await shop.product(app.pathParam('id', ''));
    return { product, category: await product.getCategory(), keywords: await product.getKeywords('keyword') };
  }
}
