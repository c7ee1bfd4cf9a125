import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ApexError, messageOf } from '../support/errors.ts';

export interface Listening {
  readonly server: Server;
  readonly url: string;
}

export async function listen(listener: RequestListener, host: string, port: number): Promise<Listening> {
  const server = createServer(listener);
  // Left to the body reader, which refuses a body that is too large before the client sends it.
  server.on('checkContinue', listener);
  try {
    await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
  } catch (cause) {
    const inUse = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const problem = inUse
      ? `Port ${port} is already in use.`
      : `Cannot listen on ${host}:${port} (${messageOf(cause)}).`;
    throw new ApexError('SERVER_CANNOT_LISTEN', problem, { hint: 'Choose another with --port or --host.', cause });
  }
  const address = server.address() as AddressInfo;
  return { server, url: `http://${host.includes(':') ? `[${host}]` : host}:${address.port}` };
}
