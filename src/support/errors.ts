import { isAbsolute, relative } from 'node:path';

/** A place in a file that a user wrote. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface ErrorDetails {
  readonly location?: SourceLocation;
  /** What to do about it, as a sentence. */
  readonly hint?: string;
  readonly cause?: unknown;
}

/** A mistake that the user can mend. Each code is listed under docs/errors/. */
export class ApexError extends Error {
  override name = 'ApexError';
  readonly code: string;
  /** The message without its location and hint. */
  readonly problem: string;
  readonly location: SourceLocation | undefined;
  readonly hint: string | undefined;

  constructor(code: string, problem: string, { location, hint, cause }: ErrorDetails = {}) {
    const message = `${location ? `${formatLocation(location)}: ` : ''}${problem}${hint ? ` ${hint}` : ''}`;
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
    this.location = location;
    this.hint = hint;
  }
}

export function formatLocation({ file, line, column }: SourceLocation): string {
  return [displayPath(file), line, column].filter((part) => part !== undefined).join(':');
}

/** Shortens a path that lies below the working directory. */
export function displayPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const short = relative(process.cwd(), file);
  return short === '' || short.startsWith('..') ? file : short;
}

export function locationAt(file: string, text: string, offset: number): Required<SourceLocation> {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { file, line, column: offset - lineStart + 1 };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Hears of a mistake that reading can go on after. */
export type OnProblem = (error: ApexError) => void;

export const stopAtFirst: OnProblem = (error) => {
  throw error;
};

/** Gives undefined if `work` finds a mistake and `onProblem` lets that pass. */
export function reporting<T>(onProblem: OnProblem, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ApexError)) throw error;
    onProblem(error);
    return undefined;
  }
}
