import { ApexError, messageOf } from '../support/errors.ts';
import { ownFrames, placeOf } from '../support/stack.ts';
import type { Failure } from './protocol.ts';

const MAX_CAUSES = 5;

/** An error as plain data, placed at the user's own line that is nearest to its cause. */
export function toFailure(error: unknown): Failure {
  const chain: Error[] = [];
  for (let link = error; link instanceof Error && chain.length < MAX_CAUSES; link = link.cause) chain.push(link);
  const frames = chain.map(ownFrames).findLast((own) => own.length > 0) ?? [];
  const known = error instanceof ApexError ? error : undefined;
  return {
    title: known?.code ?? chain[0]?.name ?? 'Error',
    problem: known?.problem ?? messageOf(error),
    hint: known?.hint,
    location: known?.location ?? placeOf(frames[0] ?? ''),
    frames: frames.map((frame) => frame.trim()),
  };
}
