import { fileURLToPath } from 'node:url';
import view from '@fastify/view';
import { Eta } from 'eta';
import Fastify from 'fastify';
import { READERS } from './data.js';

const { all } = await READERS[process.env.READER]();
const app = Fastify();
app.register(view, {
  engine: { eta: new Eta({ cache: true }) },
  templates: fileURLToPath(new URL('views', import.meta.url)),
  production: true,
});
app.get('/products', async (_request, reply) =>
  reply.viewAsync('products.eta', { title: 'Products', siteName: 'My site', products: await all() }),
);
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
