// Sends the example shop a million requests, and fails unless its memory stays flat.
// Usage: npm run build && node bench/soak.js [requests]
import { writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { withCatalog } from './support/sites.js';

const REQUESTS = Number(process.argv[2] ?? 1e6);
const STEPS = 10;
const CLIENTS = 16;
/** Two bytes that each request left behind would show. */
const ALLOWED_GROWTH_MB = 2;

const CLASSES = {
  visit: `import type { Session } from 'apex-ts';
    export default class { async get(session: Session) { await session.set('n', (await session.get('n', 0)) + 1); } }`,
  heap: `export default class { get() { globalThis.gc(); return Response.json(process.memoryUsage().heapUsed / 1e6); } }`,
};

/** Paths and queries never repeat, so that anything remembered by them would grow. */
function requestFor(n) {
  if (n % 200 === 0) return [`/products?page=${n % 399}&n=${n}`, 200];
  if (n % 20 === 1) return [`/visit?n=${n}`, 200];
  if (n % 10 === 2) return [`/missing/${n}`, 404];
  return [`${n % 3 === 0 ? '/product' : '/api/products'}/2?n=${n}`, 200];
}

const agent = new Agent({ keepAlive: true });

async function client(url, state, until) {
  let cookie = '';
  while (state.sent < until) {
    const [path, status] = requestFor(state.sent++);
    const response = await new Promise((resolve, reject) => {
      get(url + path, { agent, headers: { cookie } }, resolve).on('error', reject);
    });
    await response.toArray();
    if (response.statusCode !== status) throw new Error(`${path} gave ${response.statusCode}.`);
    cookie = response.headers['set-cookie']?.[0].split(';')[0] ?? cookie;
  }
}

await withCatalog(
  async (site) => {
    for (const [name, source] of Object.entries(CLASSES)) {
      writeFileSync(join(site.root, `views/ts/${name}.ts`), source);
      writeFileSync(join(site.root, `views/html/${name}.html`), name);
    }
    site.apex('build');
    const { url, residentMegabytes } = await site.start('serve');
    const state = { sent: 0 };
    const heaps = [];
    for (let step = 1; step <= STEPS; step++) {
      await Promise.all(Array.from({ length: CLIENTS }, () => client(url, state, (REQUESTS * step) / STEPS)));
      const resident = residentMegabytes();
      heaps.push(await (await fetch(`${url}/heap`)).json());
      console.log(`${state.sent} requests: heap ${heaps.at(-1).toFixed(1)} MB, resident ${resident.toFixed(0)} MB`);
    }
    if (heaps.at(-1) - heaps[0] > ALLOWED_GROWTH_MB) process.exitCode = 1;
    agent.destroy();
  },
  { NODE_OPTIONS: '--expose-gc' },
);
