import type { Command } from 'commander';

export function withAddressOptions(command: Command): Command {
  return command
    .option('--port <number>', 'the port; 0 takes a free one (default: PORT, or 8080)')
    .option('--host <address>', 'the address (default: HOST, or 127.0.0.1)');
}

export function announce(url: string): void {
  console.log(`Listening on ${url}`);
}
