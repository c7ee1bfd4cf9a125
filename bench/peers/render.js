import { fileURLToPath } from 'node:url';
import { products } from '../support/products.js';
import { repeat } from '../support/repeat.js';

const views = fileURLToPath(new URL('views', import.meta.url));

const ENGINES = {
  async pug() {
    return (await import('pug')).compileFile(`${views}/table.pug`, { compileDebug: false });
  },
  async eta() {
    const eta = new (await import('eta')).Eta({ views, cache: true });
    return (data) => eta.render('table', data);
  },
  async edge() {
    const edge = (await import('edge.js')).Edge.create({ cache: true }).mount(views);
    return (data) => edge.renderSync('table', data);
  },
};

const render = await ENGINES[process.argv[2]]();
const data = { products: products(100) };
await repeat(() => Buffer.from(render(data)));
