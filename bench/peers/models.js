import { repeat } from '../support/repeat.js';
import { READERS } from './data.js';

const { one, all } = await READERS[process.env.READER]();
await repeat(process.argv[2] === 'one' ? (count) => one((count % 100) + 1) : all);
