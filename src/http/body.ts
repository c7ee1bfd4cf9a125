import type { IncomingMessage, ServerResponse } from 'node:http';
import { Fields, MAX_FIELDS, parseUrlEncoded, tooManyFields } from './fields.ts';
import { HttpError } from './http-error.ts';

export interface Body {
  readonly fields: Fields<unknown>;
  readonly files: Fields<File>;
}

export const NO_BODY: Body = { fields: new Fields(), files: new Fields() };

/** How long a refused sender may go on sending. Cutting it off at once would lose it the 413. */
const DRAIN_MILLISECONDS = 5000;

export function hasBody({ headers, method }: IncomingMessage): boolean {
  if (method === 'GET' || method === 'HEAD') return false;
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/**
 * Reads the whole body into memory, so that `post()` and `file()` need not wait and an upload is either whole or
 * nowhere. Gives undefined if the client hangs up first.
 */
export async function readBody(
  message: IncomingMessage,
  response: ServerResponse,
  limit: number,
): Promise<Body | undefined> {
  const encoding = message.headers['content-encoding'];
  if (encoding && encoding !== 'identity') throw new HttpError(415, 'Compressed request bodies are not supported.');
  const bytes = await readBytes(message, response, limit);
  if (!bytes) return undefined;
  // Request reads from here, now that the stream is spent.
  Object.assign(message, { rawBody: bytes });

  const contentType = message.headers['content-type'] ?? '';
  const type = contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  if (bytes.length === 0) return NO_BODY;
  if (type === 'application/x-www-form-urlencoded') return { ...NO_BODY, fields: parseUrlEncoded(bytes.toString()) };
  if (type === 'application/json' || type.endsWith('+json')) return { ...NO_BODY, fields: parseJson(bytes) };
  return type === 'multipart/form-data' ? parseMultipart(bytes, contentType) : NO_BODY;
}

function readBytes(message: IncomingMessage, response: ServerResponse, limit: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      chunks.length = 0;
      message.off('data', collect).resume();
      setTimeout(() => message.complete || message.destroy(), DRAIN_MILLISECONDS).unref();
      reject(new HttpError(413, `The request is larger than the limit of ${limit} bytes.`));
    };
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    };
    if (Number(message.headers['content-length']) > limit) return refuse();
    if (message.headers.expect) response.writeContinue();
    message.on('data', collect);
    message.on('end', () => resolve(Buffer.concat(chunks)));
    message.on('close', () => resolve(undefined));
  });
}

function parseJson(bytes: Buffer): Fields<unknown> {
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new HttpError(400, 'The body is not valid JSON.');
  }
  const fields = new Fields<unknown>();
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return fields;
  for (const [name, member] of Object.entries(value)) fields.add(name, member);
  return fields;
}

async function parseMultipart(bytes: Buffer, contentType: string): Promise<Body> {
  const { Busboy } = await import('@fastify/busboy');
  const body: Body = { fields: new Fields(), files: new Fields() };
  try {
    await new Promise((resolve, reject) => {
      const limits = { parts: MAX_FIELDS, fieldSize: Number.POSITIVE_INFINITY };
      new Busboy({ headers: { 'content-type': contentType }, limits })
        .on('field', (name, value) => body.fields.add(name ?? '', value))
        .on('file', (name, stream, filename, _encoding, type) => {
          const chunks: Buffer[] = [];
          stream.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
          stream.on('end', () => {
            // A file input that was left empty is sent as a nameless, empty file.
            if (filename || chunks.length > 0) body.files.add(name ?? '', new File(chunks, filename ?? '', { type }));
          });
        })
        .on('partsLimit', () => reject(tooManyFields()))
        .on('error', reject)
        .on('finish', () => resolve(undefined))
        .end(bytes);
    });
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, 'The multipart body is malformed.');
  }
  return body;
}
