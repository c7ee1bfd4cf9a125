import type { App } from 'apex-ts';
import { Product } from '#app/Shop/Models/Product.ts';

export default class Grid {
  async render(app: App) {
    return { products: await Product.all('id', 'asc', Number(app.get('rows'))) };
  }
}
