// Streams a million rows through a model on each engine, and prints the time and the peak memory.
// Usage: npm run build && node bench/stream-rows.js [sqlite] [mysql] [postgres]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onEachEngine } from './support/engines.js';

const ROWS = 1_000_000;
const MEMORY_LIMIT_MB = 300;

const SCHEMA = `CREATE TABLE items (
  id INT NOT NULL PRIMARY KEY,
  is_active BOOLEAN NOT NULL DEFAULT true,
  price DECIMAL(8,2) NOT NULL DEFAULT 19.95,
  description VARCHAR(255) NOT NULL DEFAULT '${'0123456789'.repeat(20)}',
  created_at TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);`;

const FILL = `import { Db, service } from 'apex-ts';
const db = service(Db);
await db.insert('items', { id: 1 });
for (let count = 1; count < ${ROWS}; count *= 2) {
  await db.execute(\`INSERT INTO items (id) SELECT id + \${count} FROM items WHERE id <= \${${ROWS} - count}\`);
}`;

const STREAM = `import { Item } from '#app/Bench/Item.ts';
const start = performance.now();
let sum = 0;
for await (const item of Item.stream()) sum += item.id;
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ sum, seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));`;

await onEachEngine(({ engine, site, apex }) => {
  writeFileSync(join(site, 'fill.ts'), FILL);
  writeFileSync(join(site, 'stream.ts'), STREAM);
  apex('sql', SCHEMA);
  apex('run', 'fill.ts');
  apex('opus', 'model', 'Bench/Item', '--dbtable', 'items', '--magic', '--yes');

  const { sum, seconds, megabytes } = JSON.parse(apex('run', 'stream.ts'));
  if (sum !== (ROWS * (ROWS + 1)) / 2) throw new Error(`${engine} gave the wrong rows.`);
  console.log(`${engine}: ${ROWS} rows in ${seconds.toFixed(1)} s, peak ${megabytes.toFixed(0)} MB`);
  if (megabytes >= MEMORY_LIMIT_MB) process.exitCode = 1;
});
