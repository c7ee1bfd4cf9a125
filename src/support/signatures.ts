import { fileURLToPath } from 'node:url';
import type { SourceLocation } from './errors.ts';

/** A reference to a class or token, read late so that files which import each other work. */
export interface TypeReference {
  /** The type as it was written. */
  readonly text?: string;
  readonly read?: () => unknown;
}

export interface Parameter extends TypeReference {
  readonly name: string;
  readonly line: number;
  readonly column: number;
  readonly optional?: boolean;
}

/** What the loader records about a class, and the container reads. */
export interface ClassSignature {
  readonly abstract?: boolean;
  /** Absent when the class declares no constructor of its own. */
  readonly construct?: readonly Parameter[];
  readonly methods: Readonly<Record<string, readonly Parameter[]>>;
}

export interface RecordedClass extends ClassSignature {
  /** Absent for the framework's own classes. */
  readonly url?: string;
}

const signatures = new WeakMap<object, RecordedClass>();

export function recordSignature(target: object, signature: RecordedClass): void {
  signatures.set(target, signature);
}

export function signatureOf(target: object): RecordedClass | undefined {
  return signatures.get(target);
}

export function parameterLocation({ url }: RecordedClass, { line, column }: Parameter): SourceLocation | undefined {
  return url === undefined ? undefined : { file: fileURLToPath(url), line, column };
}
