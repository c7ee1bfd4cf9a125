import type { ServerResponse } from 'node:http';

/** Tells open pages the version of the site. A page that was made from another one reloads. */
export class LiveReload {
  readonly #pages = new Set<ServerResponse>();
  #changes = 0;

  get version(): string {
    return `${process.pid}-${this.#changes}`;
  }

  subscribe(res: ServerResponse): void {
    res.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    res.write(`retry: 500\ndata: ${this.version}\n\n`);
    this.#pages.add(res.once('close', () => this.#pages.delete(res)));
  }

  announceFindings(): void {
    for (const page of this.#pages) page.write('event: findings\ndata:\n\n');
  }

  announce(): void {
    this.#changes++;
    for (const page of this.#pages) page.write(`data: ${this.version}\n\n`);
  }
}
