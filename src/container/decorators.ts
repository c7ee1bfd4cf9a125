import { ApexError, type SourceLocation } from '../support/errors.ts';
import type { TypeReference } from '../support/signatures.ts';
import { type AbstractClass, isKey, type Key } from './keys.ts';

export interface InjectedProperty extends TypeReference {
  readonly name: string;
  readonly location?: SourceLocation;
  readonly set: (instance: unknown, value: unknown) => void;
}

// Compilers fall back to this symbol where the runtime has no Symbol.metadata.
const METADATA = (Symbol as { metadata?: symbol }).metadata ?? Symbol.for('Symbol.metadata');
const PROPERTIES = Symbol('injected properties');

type Metadata = { [PROPERTIES]?: readonly InjectedProperty[] };

const singletons = new WeakSet<object>();

/** Fills a property once the constructor has run. */
export function Inject<T>(key: Key<T>): (target: undefined, context: ClassFieldDecoratorContext) => void {
  // The loader passes a late reference in place of the key.
  const reference: TypeReference = isKey(key) ? { text: key.name, read: () => key } : key;
  return (_target, context) => {
    if (context?.kind !== 'field' || context.static) {
      throw new ApexError('INJECT_MISPLACED', '@Inject belongs on an instance property.', {
        hint: 'A parameter needs only its type.',
      });
    }
    const metadata = context.metadata as Metadata;
    const property = { ...reference, name: String(context.name), set: context.access.set };
    // A copy, since the list may be inherited from the base class.
    metadata[PROPERTIES] = [...(metadata[PROPERTIES] ?? []), property];
  };
}

/** Makes one instance of the class serve every request. */
export function Singleton(target: AbstractClass, _context?: ClassDecoratorContext): void {
  singletons.add(target);
}

export function isDeclaredSingleton(target: object): boolean {
  return singletons.has(target);
}

export function injectedProperties(target: object): readonly InjectedProperty[] {
  return (target as Record<symbol, Metadata | undefined>)[METADATA]?.[PROPERTIES] ?? [];
}
