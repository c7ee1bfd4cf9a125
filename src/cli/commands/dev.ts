import type { Command } from 'commander';
import type { AddressFlags } from '../../site/settings.ts';
import type { CliContext } from '../context.ts';
import { announce, withAddressOptions } from './serve/address.ts';

export function define(command: Command, cli: CliContext): void {
  withAddressOptions(command.description('serve the site, and show each edit at once')).action(
    async (flags: AddressFlags) => {
      const { serveForDevelopment } = await import('../../dev/dev-server.ts');
      const root = cli.siteRoot();
      process.chdir(root);
      await serveForDevelopment(root, flags, announce);
    },
  );
}
