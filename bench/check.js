// Times `apex check` on the example shop with 200 more views, copied from its table, form and two shop pages.
// Usage: npm run build && node bench/check.js
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { withCatalog } from './support/sites.js';
import { median } from './support/statistics.js';

const VIEWS = 200;
const PATTERNS = ['products/index', 'products/new', 'category', 'product'];

await withCatalog((site) => {
  for (let view = 0; view < VIEWS; view++) {
    const from = PATTERNS[view % PATTERNS.length];
    const to = `${from.startsWith('products') ? 'products' : from}/copy${view}`;
    for (const kind of ['html', 'ts']) {
      cpSync(join(site.root, 'views', kind, `${from}.${kind}`), join(site.root, 'views', kind, `${to}.${kind}`));
    }
  }
  const seconds = Array.from({ length: 5 }, () => {
    const start = performance.now();
    site.apex('check');
    return (performance.now() - start) / 1000;
  });
  console.log(`${VIEWS} views: median ${median(seconds).toFixed(1)} s, slowest ${Math.max(...seconds).toFixed(1)} s`);
});
