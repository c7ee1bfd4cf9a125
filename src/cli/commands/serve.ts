import { once } from 'node:events';
import type { Command } from 'commander';
import { listen } from '../../http/server.ts';
import { createRequestListener } from '../../site/request-listener.ts';
import { parsePort } from '../../site/settings.ts';
import { messageOf } from '../../support/errors.ts';
import type { CliContext } from '../context.ts';

export function define(command: Command, cli: CliContext): void {
  command
    .description('serve the site')
    .option('--port <number>', 'the port; 0 takes a free one (default: PORT, or 8080)')
    .option('--host <address>', 'the address (default: HOST, or 127.0.0.1)')
    .action(async (options: { port?: string; host?: string }) => {
      process.chdir(cli.siteRoot());
      await cli.withBuiltSite(async (site) => {
        const port = options.port === undefined ? site.settings.port : parsePort('--port', options.port);
        const { server, url } = await listen(
          await createRequestListener(site),
          options.host ?? site.settings.host,
          port,
        );
        // A promise that one page forgot to await must not take every other visitor down.
        process.on('unhandledRejection', (error) => site.logger.error(messageOf(error), { error }));
        console.log(`Listening on ${url}`);
        await once(server, 'close');
      });
    });
}
