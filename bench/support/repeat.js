import { on } from 'node:events';

const RUN_MS = 1000;
const BATCH = 100;

/** Sends a sample of what `work` gives, and then its rate each time that the parent asks. Every call is awaited. */
export async function repeat(work) {
  const sample = await work(0);
  process.send(Buffer.isBuffer(sample) ? String(sample) : JSON.stringify(sample));
  for await (const _ of on(process, 'message')) {
    const start = performance.now();
    let count = 0;
    while (performance.now() - start < RUN_MS) for (let left = BATCH; left > 0; left--) await work(count++);
    process.send((count * 1000) / (performance.now() - start));
  }
}
