// Times an edit under `apex dev`, from the save until a page that follows the reload event holds the new text.
// Usage: npm run build && node bench/dev-reload.js
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withCatalog } from './support/sites.js';
import { median } from './support/statistics.js';

const ROUNDS = 15;
const EDITS = {
  template: ['views/html/edited.html', (mark) => `<h1>Edited</h1><p>${mark}</p>~mark~`],
  class: ['views/ts/edited.ts', (mark) => `export default class { render() { return { mark: '${mark}' }; } }`],
};

await withCatalog(async (site) => {
  for (const [file, text] of Object.values(EDITS)) writeFileSync(join(site.root, file), text('first'));
  const { url } = await site.start('dev');
  const events = (await fetch(`${url}/_apex/events`)).body.getReader();
  await events.read();

  for (const [kind, [file, text]] of Object.entries(EDITS)) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) {
      await sleep(1500);
      const mark = `${kind}-${round}`;
      const start = performance.now();
      writeFileSync(join(site.root, file), text(mark));
      await events.read();
      if (!(await (await fetch(`${url}/edited`)).text()).includes(mark)) throw new Error(`${mark} did not show.`);
      times.push(performance.now() - start);
    }
    console.log(`${kind}: median ${median(times).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms`);
  }
  await events.cancel();
});
