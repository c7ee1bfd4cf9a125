import type { BuiltInTag } from '../../compiler/expansion.ts';

export const formTags: Readonly<Record<string, BuiltInTag>> = {};
