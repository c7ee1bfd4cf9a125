import { pathToFileURL } from 'node:url';
import { ApexError, messageOf } from '../support/errors.ts';
import { frameworkPath } from '../support/files.ts';

/** The message, and the lines of the stack that lie in the user's own files. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return `Error: ${messageOf(error)}`;
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
  const own = frames.filter((frame) => /:\d+:\d+\)?$/.test(frame) && !isForeign(frame));
  if (error instanceof ApexError)
    return [`Error: ${error.message} [${error.code}]`, ...(error.location ? [] : own)].join('\n');
  // An error from the operating system explains itself; any other with no frame of the user's is a fault in Apex.
  return [`${error.name}: ${error.message}`, ...(own.length > 0 || 'code' in error ? own : frames)].join('\n');
}

function isForeign(frame: string): boolean {
  const framework = ['dist', 'bin'].map((folder) => pathToFileURL(frameworkPath(folder)).href);
  return ['node:', 'node_modules', ...framework].some((part) => frame.includes(part));
}
