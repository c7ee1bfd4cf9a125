import { fileURLToPath, pathToFileURL } from 'node:url';
import type { SourceLocation } from './errors.ts';
import { frameworkPath } from './files.ts';

const FRAME_PLACE = /(?:\(|at (?:async )?)((?:file:\/\/|\/|[A-Z]:\\).*):(\d+):(\d+)\)?$/;

export function framesOf(error: Error): string[] {
  return (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
}

/** The lines of a stack that lie in the user's own files. */
export function ownFrames(error: Error): string[] {
  const framework = ['dist', 'bin'].map((folder) => pathToFileURL(frameworkPath(folder)).href);
  const foreign = ['node:', 'node_modules', '<anonymous>:', ...framework];
  return framesOf(error).filter((frame) => /:\d+:\d+\)?$/.test(frame) && !foreign.some((part) => frame.includes(part)));
}

export function placeOf(frame: string): SourceLocation | undefined {
  const [, file, line, column] = FRAME_PLACE.exec(frame) ?? [];
  if (file === undefined) return undefined;
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line), column: Number(column) };
}
