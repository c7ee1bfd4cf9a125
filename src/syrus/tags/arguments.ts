import { syntaxError } from '../parser/source.ts';
import type { TagNode } from '../parser/syntax.ts';

/** An attribute that must be known when the page is compiled. */
export function fixedAttribute(tag: TagNode, name: string): string | undefined {
  return tag.attributes
    .get(name)
    ?.map((part) => {
      if (part.kind === 'text') return part.text;
      throw syntaxError(part.typed, `fixed text as the ${name} of <s:${tag.name}>`, part.location);
    })
    .join('');
}

/** The name in `<s:include header>` or `<s:include name="header">`. */
export function nameArgument(tag: TagNode): string {
  const word = [...tag.attributes].find(([, value]) => value.length === 0)?.[0];
  const name = fixedAttribute(tag, 'name') ?? word;
  if (name && !/~.+~/.test(name)) return name;
  const hint = name && 'Pages are compiled ahead of the request, so choose between fixed names.';
  throw syntaxError(name || `<s:${tag.name}>`, `a name, as in <s:${tag.name} sidebar>`, tag.location, hint);
}
