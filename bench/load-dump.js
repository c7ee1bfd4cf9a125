// Writes a 100 MB dump as mysqldump would, loads it on each engine, and prints the time and the peak memory.
// Usage: npm run build && node bench/load-dump.js [sqlite] [mysql] [postgres]
// ROWS_PER_INSERT=1 gives the shape of --skip-extended-insert.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onEachEngine } from './support/engines.js';

const DUMP_BYTES = 100e6;
const MEMORY_LIMIT_MB = 300;
const ROWS_PER_INSERT = Number(process.env.ROWS_PER_INSERT ?? 5000);

const HEAD = `/*!40101 SET NAMES utf8mb4 */;
/*!40014 SET FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
CREATE TABLE orders (
  id int unsigned NOT NULL AUTO_INCREMENT, shop_id int NOT NULL, is_paid tinyint(1) NOT NULL,
  total decimal(10,2) NOT NULL, note varchar(255), placed_at datetime NOT NULL,
  PRIMARY KEY (id), KEY shop (shop_id), FOREIGN KEY (shop_id) REFERENCES shops (id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
`;
const TAIL = 'CREATE TABLE shops (id int PRIMARY KEY);\nINSERT INTO shops VALUES (0),(1),(2);\n';
const NOTE = "It\\'s for the café; ring twice.\\n".repeat(4);

const LOAD = `import { Db, service } from 'apex-ts';
const db = service(Db);
const start = performance.now();
await db.executeSqlFile('dump.sql');
const seconds = (performance.now() - start) / 1000;
const rows = await db.getField('SELECT COUNT(*) FROM orders');
console.log(JSON.stringify({ rows, seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));`;

/** Gives the number of rows. */
function writeDump(file) {
  let id = 0;
  const row = () => `(${++id},${id % 3},${id % 2},${id % 1000}.95,'${NOTE}${id}','2024-05-06 07:08:09')`;
  writeFileSync(file, HEAD);
  for (let bytes = 0; bytes < DUMP_BYTES; ) {
    const statement = `INSERT INTO orders VALUES ${Array.from({ length: ROWS_PER_INSERT }, row).join(',')};\n`;
    appendFileSync(file, statement);
    bytes += Buffer.byteLength(statement);
  }
  appendFileSync(file, TAIL);
  return id;
}

await onEachEngine(({ engine, site, apex }) => {
  const written = writeDump(join(site, 'dump.sql'));
  writeFileSync(join(site, 'load.ts'), LOAD);
  const { rows, seconds, megabytes } = JSON.parse(apex('run', 'load.ts'));
  if (rows !== written) throw new Error(`${engine} holds ${rows} of ${written} rows.`);
  console.log(`${engine}: ${rows} rows in ${seconds.toFixed(1)} s, peak ${megabytes.toFixed(0)} MB`);
  if (megabytes >= MEMORY_LIMIT_MB) process.exitCode = 1;
});
