import { apexLoop, compareLoops, peerLoop } from '../support/loops.js';
import { withShop } from '../support/shop.js';

export default () =>
  withShop(async (site, env) => {
    for (const [work, title] of Object.entries({ one: 'A model by id', all: '100 models' })) {
      const peer = (reader) => peerLoop('models', work, { ...env, READER: `sqlite-${reader}` });
      const loops = {
        Apex: apexLoop(site, work),
        'The driver': peer('driver'),
        'Prepared Drizzle': peer('drizzle'),
        Kysely: peer('kysely'),
      };
      await compareLoops(`${title}, from SQLite`, loops, JSON.parse);
    }
  });
