// Gives a benchmark an empty database and a new site on each engine that the command line names.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const APEX = fileURLToPath(new URL('../bin/apex.js', import.meta.url));
const SERVERS = {
  mysql: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306',
  postgres: process.env.TEST_POSTGRES_URL ?? `postgres://${userInfo().username}@127.0.0.1:5432/postgres`,
};

async function administer(engine, sql) {
  if (engine === 'mysql') {
    const client = await (await import('mysql2/promise')).createConnection(SERVERS.mysql);
    await client.query(sql).finally(() => client.end());
  } else if (engine === 'postgres') {
    const client = new (await import('pg')).Client(SERVERS.postgres);
    await client.connect();
    await client.query(sql).finally(() => client.end());
  }
}

/** `measure` gets the engine, the site's folder, and a function that runs `apex` there and gives its output. */
export async function onEachEngine(measure) {
  const database = `apex_bench_${process.pid}`;
  for (const engine of process.argv.length > 2 ? process.argv.slice(2) : ['sqlite', 'mysql', 'postgres']) {
    const url = engine === 'sqlite' ? 'sqlite:storage/app.db' : new URL(`/${database}`, SERVERS[engine]).href;
    const env = { ...process.env, DATABASE_URL: url };
    await administer(engine, `CREATE DATABASE ${database}`);
    const folder = mkdtempSync(join(tmpdir(), 'apex-bench-'));
    const site = join(folder, 'site');
    const run = (cwd, args) => execFileSync(process.execPath, [APEX, ...args], { cwd, env, encoding: 'utf8' });
    try {
      run(folder, ['new', site]);
      await measure({ engine, site, apex: (...args) => run(site, args) });
    } finally {
      rmSync(folder, { recursive: true });
      await administer(engine, `DROP DATABASE ${database}`);
    }
  }
}
