import { expect, it } from 'vitest';
import { TestSite } from '../support/site.ts';

it("leads a newcomer from the welcome page's commands to a page and a model", async () => {
  const site = await TestSite.create();
  const commands =
    site
      .read('views/html/index.html')
      .match(/<pre>.*?<\/pre>/gs)
      .join('')
      .match(/(?<=\.\/apex )[^<\n]+/g) ?? [];
  for (const command of commands) {
    if (command.startsWith('migration')) {
      site.write({ 'etc/Demo/install.sql': 'CREATE TABLE demo_notes (id INT PRIMARY KEY);' });
    }
    await site.ok(...command.split(' '));
  }
  expect(site.exists('src/Demo/Models/Note.ts')).toBe(true);
  expect((await (await site.serve()).fetch('/hello')).status).toBe(200);
});
