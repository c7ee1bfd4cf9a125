import { fileURLToPath } from 'node:url';
import { ApexError, messageOf, type SourceLocation } from '../support/errors.ts';
import { ownFrames } from '../support/stack.ts';
import type { Failure } from './protocol.ts';

const FRAME_PLACE = /(?:\(|at (?:async )?)((?:file:\/\/|\/|[A-Z]:\\).*):(\d+):(\d+)\)?$/;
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

function placeOf(frame: string): SourceLocation | undefined {
  const [, file, line, column] = FRAME_PLACE.exec(frame) ?? [];
  if (file === undefined) return undefined;
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line), column: Number(column) };
}
