import type { BuiltInTag } from '../compiler/expansion.ts';
import { nameArgument } from './arguments.ts';

export const include: BuiltInTag = (tag, scope, page) => page.include(nameArgument(tag), scope, tag.location);
