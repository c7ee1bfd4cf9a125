import { ApexError, messageOf } from '../support/errors.ts';
import { framesOf, ownFrames } from '../support/stack.ts';

/** The message, and the lines of the stack that lie in the user's own files. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return `Error: ${messageOf(error)}`;
  if (error.name === 'ExitPromptError') return 'Cancelled.';
  const own = ownFrames(error);
  if (error instanceof ApexError)
    return [`Error: ${error.message} [${error.code}]`, ...(error.location ? [] : own)].join('\n');
  // An error from the operating system explains itself; any other with no frame of the user's is a fault in Apex.
  return [`${error.name}: ${error.message}`, ...(own.length > 0 || 'code' in error ? own : framesOf(error))].join('\n');
}
