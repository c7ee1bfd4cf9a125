import { randomUUID } from 'node:crypto';
import { afterAll } from 'vitest';
import { RedisStore } from '../../src/store/redis-store.ts';

const REDIS_URL = process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379';
const REDIS_PREFIX = `apex-test-${randomUUID()}:`;
const store = new RedisStore(REDIS_URL, REDIS_PREFIX);

/** Settings that give a test file keys of its own, or undefined where there is no server. In CI there must be one. */
export const redisSettings = await store.read('probe').then(
  () => ({ REDIS_URL, REDIS_PREFIX }),
  (error) => {
    if (process.env.CI) throw error;
    return undefined;
  },
);

afterAll(async () => {
  if (redisSettings) await store.removeAll('');
  await store.close();
});
