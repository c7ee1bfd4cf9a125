// Compares functions. Each runs in a process of its own, so that none is compiled with another's types in mind.
import { fork } from 'node:child_process';
import { join } from 'node:path';
import { assertEquivalent, compare } from './compare.js';
import { APEX, REPOSITORY } from './sites.js';

function reply(child) {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`${child.spawnargs.join(' ')} ended.`));
    child.once('exit', fail).once('message', (message) => resolve(child.off('exit', fail) && message));
  });
}

export function apexLoop({ options }, work) {
  return () => fork(APEX, ['run', 'scripts/loop.ts', work, join(REPOSITORY, 'bench/support/repeat.js')], options);
}

export function peerLoop(name, work, env = {}) {
  return () => fork(join(REPOSITORY, 'bench/peers', `${name}.js`), [work], { env: { ...process.env, ...env } });
}

export async function compareLoops(title, loops, read) {
  const children = Object.entries(loops).map(([name, start]) => ({ name, child: start() }));
  try {
    const samples = await Promise.all(children.map(async ({ name, child }) => [name, read(await reply(child))]));
    assertEquivalent(Object.fromEntries(samples));
    const measure = async (child) => ({ 'A second': await reply(child.send('go') && child) });
    await compare(title, Object.fromEntries(children.map(({ name, child }) => [name, () => measure(child)])));
  } finally {
    for (const { child } of children) child.kill();
  }
}
