import { expect, it } from 'vitest';
import { createCatalog } from './support/catalog.ts';
import { describeEachDatabase } from './support/databases.ts';

describeEachDatabase('the example shop', (database) => {
  it('is seeded once, and serves its pages', async () => {
    const site = await createCatalog({ DATABASE_URL: database.url });
    await site.ok('migration', 'install', 'demo');
    expect(await database.db.getField('SELECT COUNT(*) FROM demo_products')).toBe(10_000);

    const server = await site.serve();
    expect(await server.text('/')).toContain('<a href="/category/kitchen">Kitchen</a>');
    expect(await server.text('/category/furniture')).toMatch(/Alpine Ash Bench I<.*\$20\.95 · <em>Sold out/s);
    expect(await server.text('/product/2')).toMatch(/Alpine Ash Desk I.*In stock.*Furniture.*alpine.*ash/s);
    expect(JSON.parse(await server.text('/api/products/2'))).toMatchObject({ id: 2, is_active: true, price: 57.95 });
    for (const path of ['/product/0', '/product/x', '/product', '/category/none', '/api/products/1e99']) {
      expect((await server.fetch(path)).status, path).toBe(404);
    }
    await server.stop();
    if (database.engine === 'sqlite') expect(await site.typeCheck()).toBe('');
  });
});
