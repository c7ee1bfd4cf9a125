export type { TestClient } from './client.ts';
export { type TestSite, testSite } from './test-site.ts';
