import assert from 'node:assert/strict';
import { test } from 'node:test';
import { testSite } from 'apex-ts/testing';

test('the home page is served', async (t) => {
  const site = await testSite(t);
  const response = await site.get('/');
  assert.equal(response.status, 200);
});
