import type { BuiltInTag, Expansion, Section } from '../compiler/expansion.ts';
import type { Scope } from '../compiler/scope.ts';
import type { PageNode } from '../compiler/tree.ts';
import { nameArgument } from './arguments.ts';

export const varTag: BuiltInTag = (tag, scope, page) => {
  page.sections.push({ name: nameArgument(tag), tag, scope });
  return [];
};

/** Shows every `<s:var>` of its name, or its own body if the page has none. */
export const yieldTag: BuiltInTag = (tag, scope, page) => {
  const name = nameArgument(tag);
  const inner = page.enter(`<s:yield ${name}>`, scope, tag.location);
  return [
    page.later(() => {
      const sections = page.sections.filter((section) => section.name === name);
      return sections.length > 0 ? showSections(sections, inner, page) : page.expand(tag.children, scope);
    }),
  ];
};

/** Each section keeps the names, conditions and loops of the place where it was written. */
export function showSections(sections: readonly Section[], at: Scope, page: Expansion): PageNode[] {
  const yields = at.trail.filter((step) => step.startsWith('<s:yield '));
  return sections.flatMap(({ tag, scope }) =>
    scope.enclose(
      page.expand(tag.children, {
        ...scope,
        parent: undefined,
        childTags: undefined,
        trail: [...scope.trail, ...yields],
      }),
    ),
  );
}
