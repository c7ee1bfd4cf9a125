import { STATUS_CODES } from 'node:http';
import type { Container } from '../container/container.ts';
import type { App } from '../http/app.ts';
import { ValidationError } from '../http/form.ts';
import { EarlyResponse, HttpError } from '../http/http-error.ts';
import { messageOf } from '../support/errors.ts';
import { Logger } from './logger.ts';
import { View } from './view.ts';

/** The response for whatever a request threw. Visitors see the message of an HttpError, and of nothing else. */
export async function respondToError(thrown: unknown, app: App, scope: Container): Promise<Response> {
  if (thrown instanceof EarlyResponse) return thrown.response;
  if (thrown instanceof ValidationError && !app.message.headers.accept?.includes('text/html')) {
    return Response.json({ errors: Object.fromEntries(thrown.errors) }, { status: thrown.status });
  }
  const error = thrown instanceof HttpError ? thrown : new HttpError(500);
  if (error !== thrown) logFailure(thrown, app, scope);
  try {
    return (await scope.get(View).respondWithError(error)) ?? plainError(error);
  } catch (failure) {
    logFailure(failure, app, scope);
    return plainError(error);
  }
}

export function plainError({ status, message }: HttpError): Response {
  const title = `${status} ${STATUS_CODES[status] ?? ''}`.trim();
  return new Response(message === STATUS_CODES[status] ? `${title}\n` : `${title}: ${message}\n`, { status });
}

export function logFailure(error: unknown, app: App, scope: Container): void {
  scope.get(Logger).error(messageOf(error), { method: app.getMethod(), path: app.getPath(), error });
}
