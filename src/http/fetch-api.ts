import type { IncomingMessage, ServerResponse } from 'node:http';
import { FastResponse, FastURL, NodeRequest, patchGlobalRequest } from 'srvx/node';
import type { Target } from './target.ts';

const REDIRECT_STATUSES: ReadonlySet<number> = new Set([301, 302, 303, 307, 308]);
/** Headers as pairs are the quickest form to send. */
const JSON_INIT: ResponseInit = { headers: [['content-type', 'application/json']] };
const anyJson = FastResponse.json;

/** Node's own Response would cost two thirds of the throughput, so a site's `new Response()` gets a lighter one. */
export function installFetchApi(): void {
  patchGlobalRequest();
  Object.defineProperty(FastResponse, 'redirect', { value: redirect, configurable: true, writable: true });
  Object.defineProperty(FastResponse, 'json', { value: json, configurable: true, writable: true });
  globalThis.Response = FastResponse as unknown as typeof Response;
}

function json(data: unknown, init?: ResponseInit): Response {
  const body = init === undefined ? JSON.stringify(data) : undefined;
  return body === undefined ? anyJson(data, init) : new FastResponse(body, JSON_INIT);
}

/** As the standard's `Response.redirect`, but a path will do, and the headers can still be changed. */
export function redirect(url: string | URL, status = 302): Response {
  if (!REDIRECT_STATUSES.has(status)) throw new RangeError(`${status} is not a redirect status.`);
  const location = String(url).replace(/[^\x21-\x7e]+/g, (text) => encodeURIComponent(Buffer.from(text).toString()));
  return new FastResponse(null, { status, headers: { location } });
}

export function toRequest(req: IncomingMessage, res: ServerResponse, target: Target): Request {
  const request = new NodeRequest({ req, res });
  if (target.forwarded) {
    const protocol = target.secure ? 'https:' : 'http:';
    const search = target.query && `?${target.query}`;
    request._url = new FastURL({ protocol, host: target.authority, pathname: target.rawPath, search });
  }
  return request;
}
