import { Product } from '#app/Shop/Models/Product.ts';

export default class Products {
  async render() {
    return { products: await Product.all() };
  }
}
