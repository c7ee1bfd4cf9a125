import { pathToFileURL } from 'node:url';
import { frameworkPath } from './files.ts';

export function framesOf(error: Error): string[] {
  return (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
}

/** The lines of a stack that lie in the user's own files. */
export function ownFrames(error: Error): string[] {
  const framework = ['dist', 'bin'].map((folder) => pathToFileURL(frameworkPath(folder)).href);
  const foreign = ['node:', 'node_modules', '<anonymous>:', ...framework];
  return framesOf(error).filter((frame) => /:\d+:\d+\)?$/.test(frame) && !foreign.some((part) => frame.includes(part)));
}
