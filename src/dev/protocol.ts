// What the supervisor and the process that runs the site tell each other.
import type { SourceLocation } from '../support/errors.ts';

/** Proves that a request comes through the supervisor, and carries its number and the visitor's address. */
export const RELAY_HEADER = 'x-apex-dev';

export interface Failure {
  readonly title: string;
  readonly problem: string;
  readonly hint?: string | undefined;
  readonly location?: SourceLocation | undefined;
  /** The lines of the stack that lie in the site's own files. */
  readonly frames: readonly string[];
}

export interface Query {
  readonly sql: string;
  readonly parameters: readonly string[];
  readonly durationMs: number;
  readonly failed: boolean;
}

/** What one request did. */
export interface Trace {
  readonly queries: Query[];
  /** More than `queries` holds, past its limit. */
  queryCount: number;
  failure?: Failure;
}

export interface Calls {
  /** Gives the port that the site listens on. */
  start(secret: string): Promise<number>;
  reloadViews(): void;
  takeTrace(request: string): Trace;
}

export interface Call {
  readonly id: number;
  readonly name: keyof Calls;
  readonly argument: string;
}

export type Outcome<T> = { readonly value: T; readonly failure?: undefined } | { readonly failure: Failure };
