import { dirname, join } from 'node:path';
import { Container, service, View } from 'apex-ts';
import { Product } from '#app/Shop/Models/Product.ts';

const [name = '', repeater = ''] = process.argv.slice(2);
const { repeat } = await import(repeater);
const { products } = await import(join(dirname(repeater), 'products.js'));
const rows = products(100);
const container = service(Container);

const WORK: Record<string, (count: number) => unknown> = {
  one: (count) => Product.whereId((count % 100) + 1),
  all: () => Product.all(),
  async render() {
    const view = container.createScope().get(View);
    view.assign('products', rows);
    return Buffer.from(await view.render('_table'));
  },
};

await repeat(WORK[name]);
