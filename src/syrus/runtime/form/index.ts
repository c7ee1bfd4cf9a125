import type { TagFunction } from '../../types.ts';

export const formFunctions = {} satisfies Record<string, TagFunction>;
