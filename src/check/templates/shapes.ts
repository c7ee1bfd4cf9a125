// What the compiler knows of a template's values. It mirrors syrus/runtime/lookup.ts.
import type { Expression, Type, TypeChecker, TypeReference, Symbol as TypeSymbol } from 'typescript';
import { changeCase } from '../../support/letter-case.ts';
import { membersOf } from '../typescript/calls.ts';
import { isFrameworkFile, ts } from '../typescript/program.ts';

/** The list that `addBlock()` builds. */
export interface Block {
  readonly rows: Shape;
}

/** Every type that a value may have. Undefined where it may be anything. */
export type Shape = readonly (Type | Block)[] | undefined;

/** Why a step cannot be taken. */
export type Lack = 'missing' | 'method' | 'promise' | 'no list';

const { TypeFlags } = ts;
const ANYTHING = TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive | TypeFlags.Instantiable;
const NOTHING = TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Never;

const MAX_DEPTH = 8;

export function unite(shapes: readonly Shape[]): Shape {
  return shapes.includes(undefined) ? undefined : [...new Set(shapes.flatMap((shape) => shape ?? []))];
}

export class Shapes {
  constructor(
    private readonly checker: TypeChecker,
    /** The site's classes and interfaces that extend another. */
    private readonly derived: readonly Type[],
  ) {}

  /** TypeScript types `row ?? defaults` as whichever of the two has fewer properties, and a page may get either. */
  ofExpression(node: Expression, depth = 0): Shape {
    const sides = alternativesOf(node, this.checker);
    const own = this.of(this.checker.getTypeAtLocation(node));
    return depth > MAX_DEPTH ? own : unite([own, ...sides.map((side) => this.ofExpression(side, depth + 1))]);
  }

  of(type: Type | undefined): Shape {
    const members = type && membersOf(this.checker.getBaseConstraintOfType(type) ?? type);
    if (!members || members.some((member) => this.#isOpen(member))) return undefined;
    return members.filter(({ flags }) => !(flags & NOTHING));
  }

  /** A step fails only if it fails for every type. */
  property(owner: Shape, key: string, isLoaded: boolean): Shape | Lack {
    const step = (type: Type | Block): Shape | Lack =>
      'rows' in type ? blockProperty(type, key) : this.#property(type, key, isLoaded);
    const found = anyOf(owner, step);
    // A template cannot narrow a value to a subclass, so it may read what any subclass has.
    const subtypes = found === 'missing' ? this.derived.filter((type) => extendsAny(type, owner ?? [])) : [];
    return subtypes.length > 0 ? anyOf(subtypes, step) : found;
  }

  items(list: Shape, isKeyed: boolean): Shape | Lack {
    return anyOf(list, (type) => ('rows' in type ? type.rows : this.#items(type, isKeyed)));
  }

  isPromise(shape: Shape): boolean {
    return Boolean(shape?.length && shape.every((type) => !('rows' in type) && this.#awaited(type) !== type));
  }

  describe(shape: Shape): string {
    const names = (shape ?? []).map((type) =>
      'rows' in type ? 'a list of rows' : this.checker.typeToString(this.checker.getBaseTypeOfLiteralType(type)),
    );
    return [...new Set(names)].join(' | ');
  }

  /** The names that a field could use. */
  keysOf(shape: Shape): string[] {
    return (shape ?? []).flatMap((type) =>
      'rows' in type
        ? ['length']
        : this.checker
            .getApparentType(type)
            .getProperties()
            .flatMap((symbol) => {
              if (/^(?:__@|#)/.test(symbol.name)) return [];
              if (!this.#isMethod(symbol)) return [symbol.name];
              return /^get[A-Z]/.test(symbol.name) ? [changeCase(symbol.name.slice('get'.length), 'lower')] : [];
            }),
    );
  }

  #property(type: Type, key: string, isLoaded: boolean): Shape | Lack {
    const { checker } = this;
    const owner = checker.getApparentType(type);
    if (isMap(owner)) return undefined;
    const own = owner.getProperty(key);
    if (own && !this.#isMethod(own)) return this.of(checker.getTypeOfSymbol(own));
    const getter = owner.getProperty(`get${changeCase(key, 'title')}`);
    const result =
      getter && checker.getTypeOfSymbol(getter).getNonNullableType().getCallSignatures()[0]?.getReturnType();
    if (result) {
      const awaited = this.#awaited(result);
      if (awaited === result || isLoaded) return this.of(awaited);
      return this.of(result);
    }
    const indexed = checker
      .getIndexInfosOfType(owner)
      .find(({ keyType }) => !(keyType.flags & TypeFlags.Number) || /^\d+$/.test(key));
    if (indexed) return this.of(indexed.type);
    if (this.#awaited(type) !== type) return 'promise';
    return own ? 'method' : 'missing';
  }

  #items(given: Type, isKeyed: boolean): Shape | Lack {
    const { checker } = this;
    const type = this.#awaited(given);
    if (type !== given) return this.items(this.of(type), isKeyed);
    if (type.isStringLiteral() && type.value === '') return [];
    if (!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))) return 'no list';
    if (isMap(type) && isKeyed) return this.of(checker.getTypeArguments(type as TypeReference)[1]);
    const properties = type.getProperties();
    const iterate = properties.find(({ name }) => /^__@(?:asyncI|i)terator@/.test(name));
    if (iterate) return this.of(type.getNumberIndexType()) ?? this.#yielded(iterate);
    // Plain objects are walked by their values, which nobody wants of a model, a date or a page of rows.
    const isPage =
      type.symbol?.name === 'Paginated' &&
      type.symbol.declarations?.some((node) => isFrameworkFile(node.getSourceFile()));
    if (isPage || properties.some((symbol) => this.#isMethod(symbol))) return 'no list';
    if (type.symbol?.flags & ts.SymbolFlags.Class) return 'no list';
    const values = properties.map((symbol) => checker.getTypeOfSymbol(symbol));
    return unite(
      [...values, ...checker.getIndexInfosOfType(type).map((info) => info.type)].map((each) => this.of(each)),
    );
  }

  #yielded(iterate: TypeSymbol): Shape {
    const returned = (method: TypeSymbol | undefined): Type | undefined =>
      method && this.checker.getTypeOfSymbol(method).getCallSignatures()[0]?.getReturnType();
    const step = returned(returned(iterate)?.getProperty('next'));
    const yielded = step && membersOf(this.#awaited(step)).find(({ symbol }) => symbol?.name === 'IteratorYieldResult');
    return this.of(yielded && this.checker.getTypeArguments(yielded as TypeReference)[0]);
  }

  #awaited(type: Type): Type {
    return this.checker.getAwaitedType(type) ?? type;
  }

  #isMethod(symbol: TypeSymbol): boolean {
    return this.checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0;
  }

  /** `{}` is open too, since it is usually filled in later. */
  #isOpen(type: Type): boolean {
    if (type.flags & ANYTHING) return true;
    const isEmpty = type.getProperties().length === 0 && this.checker.getIndexInfosOfType(type).length === 0;
    return Boolean(type.flags & TypeFlags.Object) && isEmpty;
  }
}

function anyOf(shape: Shape, step: (type: Type | Block) => Shape | Lack): Shape | Lack {
  if (!shape?.length) return undefined;
  const results = shape.map(step);
  const found = results.filter((result) => typeof result !== 'string');
  return found.length > 0 ? unite(found) : results[0];
}

function blockProperty({ rows }: Block, key: string): Shape | Lack {
  if (key === 'length') return undefined;
  return /^\d+$/.test(key) ? rows : 'missing';
}

function isMap({ symbol }: Type): boolean {
  return symbol?.name === 'Map' || symbol?.name === 'ReadonlyMap';
}

function extendsAny(type: Type, owners: readonly (Type | Block)[]): boolean {
  return (type.getBaseTypes() ?? []).some(
    (base) => owners.some((owner) => 'symbol' in owner && owner.symbol === base.symbol) || extendsAny(base, owners),
  );
}

function alternativesOf(node: Expression, checker: TypeChecker): readonly Expression[] {
  if (ts.isParenthesizedExpression(node)) return [node.expression];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isBinaryExpression(node))
    return /^(?:\?\?|\|\|)$/.test(node.operatorToken.getText()) ? [node.left, node.right] : [];
  if (!ts.isIdentifier(node)) return [];
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  const declaration = symbol?.valueDeclaration;
  return declaration && ts.isVariableDeclaration(declaration) && !declaration.type && declaration.initializer
    ? [declaration.initializer]
    : [];
}
