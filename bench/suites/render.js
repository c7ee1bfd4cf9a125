import { asBrowserSees } from '../support/compare.js';
import { apexLoop, compareLoops, peerLoop } from '../support/loops.js';
import { withShop } from '../support/shop.js';

export default () =>
  withShop((site) => {
    const peers = ['Pug', 'Eta', 'Edge'].map((name) => [name, peerLoop('render', name.toLowerCase())]);
    const loops = { Apex: apexLoop(site, 'render'), ...Object.fromEntries(peers) };
    return compareLoops('A table of 100 rows, rendered to bytes', loops, asBrowserSees);
  });
