import { ApexError } from '../../support/errors.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Condition, Field, Inline, Location, TagNode } from '../parser/syntax.ts';
import { filters } from '../runtime/filters.ts';
import { attributeExpression, join, type Scope } from './scope.ts';
import type { AttributeValue, Expression, Markup, Output, PageNode } from './tree.ts';

const ESCAPING_FILTERS = ['raw', 'path', 'json'] as const;

/** Decides, once, what each merge field refers to. */
export class Resolver {
  readonly #problems: ApexError[];
  readonly #themeUri: string;

  constructor(theme: string, problems: ApexError[]) {
    this.#problems = problems;
    this.#themeUri = `/themes/${encodeURI(theme)}`;
  }

  /** What a field puts on the page. */
  show(field: Field, scope: Scope): PageNode[] {
    const binding = scope.bindings.get(field.name);
    if (binding?.kind === 'contents' && field.keys.length === 0) return binding.expand();
    if (binding?.kind === 'attribute' && isPlain(field)) return [binding];
    return [this.#output(field, scope)];
  }

  attribute(value: readonly Inline[], scope: Scope, location: Location): AttributeValue {
    const parts = value.flatMap((part): readonly (Markup | Output)[] => {
      if (part.kind === 'text') return [{ kind: 'markup', html: part.text }];
      const binding = scope.bindings.get(part.name);
      if (binding?.kind === 'attribute' && isPlain(part)) return binding.parts;
      if (binding?.kind === 'contents') {
        const problem = '~contents~ is HTML, and cannot be part of an attribute of an <s:…> tag.';
        this.#problems.push(new ApexError('TEMPLATE_SYNTAX', problem, { location: part.location }));
      }
      return [this.#output(part, scope)];
    });
    return { kind: 'attribute', parts, location };
  }

  attributes({ attributes, location }: TagNode, scope: Scope): Map<string, AttributeValue> {
    return new Map([...attributes].map(([name, value]) => [name, this.attribute(value, scope, location)]));
  }

  condition(condition: Condition, scope: Scope): Expression {
    switch (condition.kind) {
      case 'literal':
        return condition;
      case 'field':
        return this.value(condition, scope);
      case 'quoted':
        return join(
          condition.parts.map((part) =>
            part.kind === 'text' ? { kind: 'literal', value: part.text } : this.value(part, scope),
          ),
          true,
        );
      case 'not':
        return { kind: 'not', operand: this.condition(condition.operand, scope) };
      case 'binary':
        return {
          ...condition,
          left: this.condition(condition.left, scope),
          right: this.condition(condition.right, scope),
        };
    }
  }

  value(field: Field, scope: Scope): Expression {
    let value = this.#syrusValue(field) ?? field.keys.reduce(readProperty, this.#root(field.name, scope));
    for (const name of field.filters) {
      if (isValueFilter(name)) value = { kind: 'filter', name, input: value };
      else if (!ESCAPING_FILTERS.some((known) => known === name)) this.#unknownFilter(name, field);
    }
    return value.kind === 'literal' ? value : { kind: 'field', field, value };
  }

  #output(field: Field, scope: Scope): Markup | Output {
    if (field.typed === '~syrus.theme_uri~') return { kind: 'markup', html: this.#themeUri };
    const last = field.filters.includes('raw') ? 'raw' : field.filters.at(-1);
    const escaping =
      ESCAPING_FILTERS.find((name) => name === last) ?? (field.typed === '~syrus.uri~' ? 'path' : 'auto');
    return { kind: 'output', value: this.value(field, scope), escaping, typed: field.typed, location: field.location };
  }

  #root(name: string, scope: Scope): Expression {
    const binding = scope.bindings.get(name) ?? { kind: 'variable', name };
    if (binding.kind === 'attribute') return attributeExpression(binding);
    if (binding.kind !== 'contents') return binding;
    // In a condition, ~contents~ tells whether the tag has a body.
    return { kind: 'literal', value: binding.isBlank ? '' : true };
  }

  #syrusValue({ name, keys }: Field): Expression | undefined {
    const key = name === 'syrus' && keys.join('.');
    if (key === 'theme_uri') return { kind: 'literal', value: this.#themeUri };
    return key === 'uri' ? { kind: 'context', name: 'path' } : undefined;
  }

  #unknownFilter(name: string, { location }: Field): void {
    const known = [...new Set([...Object.keys(filters), ...ESCAPING_FILTERS])];
    const hint = didYouMean(name, known) ?? `The filters are ${known.join(', ')}.`;
    this.#problems.push(new ApexError('TEMPLATE_UNKNOWN_FILTER', `There is no filter "${name}".`, { location, hint }));
  }
}

export function readProperty(owner: Expression, key: string): Expression {
  return { kind: 'property', owner, key };
}

function isPlain({ keys, filters }: Field): boolean {
  return keys.length === 0 && filters.length === 0;
}

function isValueFilter(name: string): name is keyof typeof filters {
  return Object.hasOwn(filters, name);
}
