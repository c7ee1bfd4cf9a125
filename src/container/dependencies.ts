import type { SourceLocation } from '../support/errors.ts';
import {
  type Parameter,
  parameterLocation,
  type RecordedClass,
  recordSignature,
  signatureOf,
  type TypeReference,
} from '../support/signatures.ts';
import type { InjectedProperty } from './decorators.ts';
import type { AbstractClass, Key } from './keys.ts';

/** A parameter or property that asks for something. */
export interface Dependency extends TypeReference {
  readonly name: string;
  /** How errors name it: `parameter "zoo" of AnimalViewer's constructor`. */
  readonly description: string;
  readonly optional?: boolean;
  readonly location?: SourceLocation;
}

export function constructorDependencies(target: AbstractClass): Dependency[] {
  for (let owner = target; owner !== null; owner = Object.getPrototypeOf(owner)) {
    const signature = signatureOf(owner);
    if (!signature) break;
    if (signature.construct) return describe(signature, signature.construct, `${target.name}'s constructor`);
  }
  return [];
}

export function methodDependencies(target: AbstractClass, method: string): Dependency[] {
  for (let owner = target; owner !== null; owner = Object.getPrototypeOf(owner)) {
    const signature = signatureOf(owner);
    if (signature && Object.hasOwn(signature.methods, method)) {
      return describe(signature, signature.methods[method] ?? [], `${target.name}.${method}()`);
    }
  }
  return [];
}

/** Stands in for the loader on the framework's own classes, so that a site's subclass of one is injected too. */
export function declareDependencies(
  target: AbstractClass,
  required: readonly Key[],
  optional: readonly Key[] = [],
): void {
  const construct = [...required, ...optional].map((key) => ({
    name: key.name,
    line: 1,
    column: 1,
    optional: optional.includes(key),
    read: () => key,
  }));
  recordSignature(target, { construct, methods: {} });
}

export function propertyDependency(target: AbstractClass, property: InjectedProperty): Dependency {
  return { ...property, description: `property "${property.name}" of ${target.name}` };
}

function describe(signature: RecordedClass, parameters: readonly Parameter[], owner: string): Dependency[] {
  return parameters.map((parameter) => ({
    ...parameter,
    description: `parameter "${parameter.name}" of ${owner}`,
    location: parameterLocation(signature, parameter),
  }));
}
