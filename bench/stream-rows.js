// Streams a million rows through a model on each engine, and prints the time and the peak memory.
// Usage: npm run build && node bench/stream-rows.js [sqlite] [mysql] [postgres]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import mysql from 'mysql2/promise';
import pg from 'pg';

const ROWS = 1_000_000;
const ROUNDS = 3;
const MEMORY_LIMIT_MB = 300;
const APEX = fileURLToPath(new URL('../bin/apex.js', import.meta.url));
const SERVERS = {
  mysql: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306',
  postgres: process.env.TEST_POSTGRES_URL ?? `postgres://${userInfo().username}@127.0.0.1:5432/postgres`,
};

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

async function administer(engine, sql) {
  if (engine === 'sqlite') return;
  const client = engine === 'mysql' ? await mysql.createConnection(SERVERS.mysql) : new pg.Client(SERVERS.postgres);
  try {
    if (engine === 'postgres') await client.connect();
    await client.query(sql);
  } finally {
    await client.end();
  }
}

function measure(folder, engine, database) {
  const url = engine === 'sqlite' ? 'sqlite:storage/app.db' : new URL(`/${database}`, SERVERS[engine]).href;
  const site = join(folder, engine);
  const apex = (cwd, ...args) =>
    execFileSync(process.execPath, [APEX, ...args], { cwd, env: { ...process.env, DATABASE_URL: url } });
  apex(folder, 'new', site);
  writeFileSync(join(site, 'fill.ts'), FILL);
  writeFileSync(join(site, 'stream.ts'), STREAM);
  apex(site, 'sql', SCHEMA);
  apex(site, 'run', 'fill.ts');
  apex(site, 'opus', 'model', 'Bench/Item', '--dbtable', 'items', '--magic', '--yes');

  const rounds = Array.from({ length: ROUNDS }, () => JSON.parse(apex(site, 'run', 'stream.ts')));
  if (rounds.some(({ sum }) => sum !== (ROWS * (ROWS + 1)) / 2)) throw new Error(`${engine} gave the wrong rows.`);
  const seconds = rounds.map((round) => round.seconds).sort((a, b) => a - b)[Math.floor(ROUNDS / 2)];
  return { seconds, megabytes: Math.max(...rounds.map((round) => round.megabytes)) };
}

for (const engine of process.argv.length > 2 ? process.argv.slice(2) : ['sqlite', 'mysql', 'postgres']) {
  const database = `apex_bench_${process.pid}`;
  await administer(engine, `CREATE DATABASE ${database}`);
  const folder = mkdtempSync(join(tmpdir(), 'apex-bench-'));
  try {
    const { seconds, megabytes } = measure(folder, engine, database);
    console.log(`${engine}: median ${seconds.toFixed(1)} s, peak ${megabytes.toFixed(0)} MB`);
    if (megabytes >= MEMORY_LIMIT_MB) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
    await administer(engine, `DROP DATABASE ${database}`);
  }
}
