import type { BuiltInTag } from '../compiler/expansion.ts';
import type { Binding } from '../compiler/scope.ts';
import type { PageNode } from '../compiler/tree.ts';
import { parseField } from '../parser/fields.ts';
import { syntaxError } from '../parser/source.ts';
import { fixedAttribute } from './arguments.ts';

export const foreach: BuiltInTag = (tag, scope, page) => {
  const { location } = tag;
  const [name, extra] = tag.attributes.get('name') ?? [];
  if (!name || extra) throw syntaxError('<s:foreach> without a list', 'name="users" item="user"', location);
  const field = name.kind === 'field' ? name : parseField(`~${name.text.trim()}~`, name.location);
  const list = page.resolver.value(field, scope);

  const item = page.newId('item');
  const own = new Map<string, Binding>();
  own.set(fixedAttribute(tag, 'item') ?? field.keys.at(-1) ?? field.name, { kind: 'local', id: item });
  const keyName = fixedAttribute(tag, 'key');
  const key = keyName ? page.newId('key') : undefined;
  if (keyName && key) own.set(keyName, { kind: 'local', id: key });

  const loop = (children: readonly PageNode[]): PageNode[] => [{ kind: 'loop', list, item, key, children, location }];
  return loop(
    page.expand(tag.children, {
      ...scope,
      bindings: new Map([...scope.bindings, ...own]),
      loopVariables: new Map([...scope.loopVariables, ...own]),
      enclose: (nodes) => scope.enclose(loop(nodes)),
    }),
  );
};
