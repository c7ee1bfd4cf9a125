// Servers that a test starts for itself, so that it may stop them.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { run, temporaryDirectory } from './site.ts';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** The path of a program, or undefined where it is missing. In CI it must be there. */
export function findProgram(name: string) {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = [...folders, ...versions.map((version) => join(DEBIAN_POSTGRES, version, 'bin'))]
    .map((folder) => join(folder, name))
    .find((candidate) => existsSync(candidate));
  if (!path && process.env.CI === 'true') throw new Error(`${name} is not installed.`);
  return path;
}

export async function startPostgres(pgCtl: string) {
  const directory = temporaryDirectory();
  const port = await freePort();
  // PostgreSQL refuses to run as root.
  const asUser = process.getuid?.() === 0 ? ['setpriv', '--reuid=postgres', '--regid=postgres', '--clear-groups'] : [];
  chmodSync(directory, 0o777);
  const [program, ...prefix] = [...asUser, pgCtl, '-D', join(directory, 'data'), '-s'];
  const control = async (...args: string[]) => {
    const { code, stderr } = await run(program, [...prefix, ...args], { cwd: directory });
    if (code !== 0) throw new Error(stderr);
  };
  const start = () => control('start', '-l', join(directory, 'log'), '-o', `-p ${port} -k ${directory} -h 127.0.0.1`);
  await control('initdb', '-o', '-U apex -A trust -E UTF8 --no-locale --no-sync');
  await start();
  onTestFinished(() => {
    if (existsSync(join(directory, 'data/postmaster.pid'))) {
      execFileSync(program, [...prefix, 'stop', '-m', 'immediate'], { cwd: directory });
    }
  });
  return { url: `postgres://apex@127.0.0.1:${port}/postgres`, start, crash: () => control('stop', '-m', 'immediate') };
}
