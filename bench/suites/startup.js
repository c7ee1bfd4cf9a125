import { setTimeout as sleep } from 'node:timers/promises';
import { assertEquivalent, compare } from '../support/compare.js';
import { apexServer, peerServer } from '../support/load.js';
import { withShop } from '../support/shop.js';
import { startServer } from '../support/sites.js';
import { readPage } from './page.js';

const REST_MS = 1000;

export function compareStarts(title, servers) {
  const pages = {};
  const measure = async (name, { command, options }) => {
    const start = performance.now();
    const server = await startServer(command, options);
    try {
      const response = await fetch(`${server.url}/products`);
      const elapsed = performance.now() - start;
      pages[name] = await readPage(response);
      assertEquivalent(pages);
      await sleep(REST_MS);
      return { 'To the first page, ms': elapsed, 'Resident at rest, MB': server.residentMegabytes() };
    } finally {
      await server.stop();
    }
  };
  const contenders = Object.entries(servers).map(([name, server]) => [name, () => measure(name, server)]);
  return compare(title, Object.fromEntries(contenders));
}

export default () =>
  withShop((site, env) =>
    compareStarts('Starting a built site', {
      Apex: apexServer(site),
      'Fastify, Drizzle, Eta': peerServer('page', { ...env, READER: 'sqlite-drizzle' }),
    }),
  );
