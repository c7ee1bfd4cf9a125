import type { Expansion } from '../../compiler/expansion.ts';
import type { Binding, Scope } from '../../compiler/scope.ts';
import type { Expression } from '../../compiler/tree.ts';
import type { TagNode } from '../../parser/syntax.ts';
import { capture, type Step } from '../building.ts';

/** An attribute such as `pgn_href`: an address that links are built on, or a script call that replaces them. */
export interface Href {
  /** The address, which is empty for a script and for a missing attribute. */
  readonly base: Step;
  /** The script, with `fields` to tell it which link was followed. */
  script(fields?: Readonly<Record<string, Expression>>): Binding | undefined;
}

export function readHref(name: string, tag: TagNode, scope: Scope, page: Expansion): Href {
  const parts = tag.attributes.get(name) ?? [];
  const isScript = parts[0]?.kind === 'text' && /^\s*javascript:/i.test(parts[0].text);
  return {
    base: capture(isScript ? [] : [page.resolver.attribute(parts, scope, tag.location)], page, 'url'),
    script(fields = {}) {
      if (!isScript) return undefined;
      const bindings = new Map([...scope.bindings, ...Object.entries(fields)]);
      return page.resolver.attribute(parts, { ...scope, bindings }, tag.location);
    },
  };
}
