import { createServer } from 'node:http';
import { announce, describeUser, greeter, users } from './services.js';

const server = createServer(({ url }, res) => {
  const body = JSON.stringify(describeUser(url.slice('/users/'.length), users, greeter));
  res.writeHead(200, { 'content-type': 'application/json', 'content-length': Buffer.byteLength(body) }).end(body);
}).listen(0, '127.0.0.1', () => announce(server));
