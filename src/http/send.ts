import type { ServerResponse } from 'node:http';
import { FastResponse, sendNodeResponse } from 'srvx/node';
import type { App } from './app.ts';
import { addSecurityHeaders } from './security-headers.ts';

export const HTML_TYPE = 'text/html; charset=utf-8';

/** What a string body is labelled when the response names no type. */
const IMPLIED_TYPE = 'text/plain; charset=UTF-8';

/** Node copies text once to join it to the headers, and again into three times its size. */
const MAX_SENT_AS_TEXT = 65_536;

export function sendResponse(
  res: ServerResponse,
  response: Response,
  isSecured: boolean,
  app?: App,
): Promise<void> | undefined {
  if (app?.finishers) return finish(response, app).then(() => sendResponse(res, response, isSecured, app));
  const parts = toFastResponse(response)._toNodeResponse();
  const { status, headers, body } = parts;
  if (app?.extraHeaders) headers.push(...app.extraHeaders);
  if (app?.renderedPage !== undefined && body === app.renderedPage && headers.includes(IMPLIED_TYPE)) {
    headers[headers.indexOf(IMPLIED_TYPE)] = HTML_TYPE;
  }
  if (isSecured) addSecurityHeaders(headers, app?.target.secure ?? false);
  if (typeof body === 'object' && body !== null && !(body instanceof Uint8Array)) {
    return sendNodeResponse(res, { _toNodeResponse: () => parts } as FastResponse);
  }
  const isLong = typeof body === 'string' && body.length > MAX_SENT_AS_TEXT;
  res.writeHead(status, parts.statusText || undefined, headers).end(isLong ? Buffer.from(body) : body);
  return undefined;
}

async function finish(response: Response, app: App): Promise<void> {
  const finishers = app.finishers ?? [];
  app.finishers = undefined;
  for (const finisher of finishers) await finisher(response);
}

function toFastResponse(response: Response): FastResponse {
  if ('_toNodeResponse' in response) return response as FastResponse;
  const headers = new Headers(response.headers);
  // What fetch() returns is already decompressed, and its hop-by-hop headers were about another connection.
  if (response.url) {
    for (const name of ['content-encoding', 'content-length', 'transfer-encoding', 'connection']) headers.delete(name);
  }
  return new FastResponse(response.body, { status: response.status, statusText: response.statusText, headers });
}
