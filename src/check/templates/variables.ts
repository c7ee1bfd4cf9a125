// Works out which names each view can be given. Where code may assign a name, it counts as assigned.
import { join, relative } from 'node:path';
import type { SourceFile, Type } from 'typescript';
import type { Outline } from '../../site/site-code.ts';
import { VIEW_METHODS } from '../../site/view-class.ts';
import { ERROR_VIEW, viewName } from '../../site/views.ts';
import { defaultInstance, literalValues, type MethodCall, membersOf } from '../typescript/calls.ts';
import { pathOf, type SiteProgram, ts } from '../typescript/program.ts';
import { type Shape, type Shapes, unite } from './shapes.ts';

export interface Variables {
  readonly shapes: ReadonlyMap<string, Shape>;
  /** Some name is computed, so any may be assigned. */
  readonly isOpen: boolean;
  /** Code shows the view by name, so it may appear at any path. */
  readonly isRendered: boolean;
}

/** Without a name, it could be any. */
interface Assignment {
  readonly name?: string;
  readonly shape?: Shape;
}

export const RENDER_METHODS: ReadonlySet<string> = new Set(['render', 'respond', 'setTemplateFile']);
/** Stands for whichever view a request ends in. */
const ANY_VIEW = '*';

export class ViewVariables {
  readonly #assigned = new Map<SourceFile, Assignment[]>();
  readonly #shown = new Map<SourceFile, string[]>();
  /** By view, the files that lead to its being shown. */
  readonly #leadingTo = new Map<string, Set<SourceFile>>();
  readonly #reach = new Map<SourceFile, Set<SourceFile>>();
  readonly #viewOf = new Map<SourceFile, string>();

  constructor(
    private readonly program: SiteProgram,
    private readonly shapes: Shapes,
    private readonly outline: Outline,
    calls: readonly MethodCall[],
  ) {
    for (const call of calls) this.#noteCall(call);
    for (const view of outline.viewClasses) this.#noteViewClass(view);
    for (const file of program.files.values()) {
      const views = [...this.#reachOf(file)].flatMap((each) => this.#shown.get(each) ?? []);
      if (this.#wrapsRequests(file)) views.push(ANY_VIEW);
      for (const view of views) this.#leadingTo.set(view, (this.#leadingTo.get(view) ?? new Set()).add(file));
    }
  }

  of(view: string): Variables {
    const { variables, pages } = this.outline.config;
    const fixed = [variables, ...Object.values(pages)].flatMap(Object.keys).map((name): Assignment => ({ name }));
    if (ERROR_VIEW.test(view)) fixed.push({ name: 'error' });
    const assignments = [...fixed, ...[...this.#sourcesOf(view)].flatMap((file) => this.#assigned.get(file) ?? [])];
    const shapes = new Map<string, Shape>();
    for (const { name, shape } of assignments) {
      if (name !== undefined) shapes.set(name, shapes.has(name) ? unite([shapes.get(name), shape]) : shape);
    }
    const isOpen = assignments.some(({ name }) => name === undefined);
    return { shapes, isOpen, isRendered: this.#leadingTo.has(view) || ERROR_VIEW.test(view) };
  }

  /** The files whose code may run for a view. A view that switches to another hands its variables on. */
  #sourcesOf(view: string): Set<SourceFile> {
    const sources = new Set<SourceFile>();
    const views = new Set([view, ANY_VIEW]);
    for (const name of views) {
      const own = this.#classFile(name);
      for (const start of [...(own ? [own] : []), ...(this.#leadingTo.get(name) ?? [])]) {
        for (const file of this.#reachOf(start)) sources.add(file);
        views.add(this.#viewOf.get(start) ?? view);
      }
    }
    return sources;
  }

  #noteCall({ file, node, method, owner }: MethodCall): void {
    const { checker } = this.program;
    const [first, second] = node.arguments;
    if ((owner === 'View' || owner === 'any') && (method === 'assign' || method === 'addBlock') && first) {
      const value = this.shapes.of(second && checker.getTypeAtLocation(second));
      const shape = method === 'assign' ? value : [{ rows: value }];
      add(this.#assigned, file, literalValues(checker, first)?.map((name) => ({ name, shape })) ?? [{}]);
    } else if ((owner === 'View' || owner === 'any') && RENDER_METHODS.has(method) && first) {
      add(this.#shown, file, literalValues(checker, first)?.map(viewName) ?? (owner === 'View' ? [ANY_VIEW] : []));
    } else if (method === 'autoRoute' || (method === 'handle' && (owner === 'App' || owner === 'any'))) {
      add(this.#shown, file, [ANY_VIEW]);
    }
  }

  #noteViewClass(view: string): void {
    const { checker } = this.program;
    const file = this.#classFile(view);
    if (!file) return;
    this.#viewOf.set(file, view);
    const instance = defaultInstance(checker, file);
    if (!instance) add(this.#assigned, file, [{}]);
    for (const name of new Set([...VIEW_METHODS.values(), 'render'])) {
      const method = instance?.getProperty(name);
      for (const signature of method ? checker.getTypeOfSymbol(method).getCallSignatures() : []) {
        const returned = checker.getAwaitedType(signature.getReturnType()) ?? checker.getAnyType();
        add(
          this.#assigned,
          file,
          membersOf(returned).flatMap((type) => this.#returned(type)),
        );
      }
    }
  }

  #returned(type: Type): Assignment[] {
    const { checker } = this.program;
    const isEmptyLiteral = type.symbol?.flags & ts.SymbolFlags.ObjectLiteral && type.getProperties().length === 0;
    if (type.symbol?.name === 'Response' || isEmptyLiteral) return [];
    const isOpen = this.shapes.of(type) === undefined || checker.getIndexInfosOfType(type).length > 0;
    const named = type
      .getProperties()
      .map((symbol) => ({ name: symbol.name, shape: this.shapes.of(checker.getTypeOfSymbol(symbol)) }));
    return isOpen ? [{}, ...named] : named;
  }

  /** Bindings and tag classes may take part in any request. */
  #wrapsRequests(file: SourceFile): boolean {
    const path = relative(this.program.root, pathOf(file)).replaceAll('\\', '/');
    return path === 'boot/container.ts' || this.outline.tagClasses.some(([, tagFile]) => tagFile === path);
  }

  #classFile(view: string): SourceFile | undefined {
    return this.program.files.get(join(this.program.root, 'views/ts', `${view}.ts`));
  }

  /** The file, and all that it imports in turn. */
  #reachOf(start: SourceFile): Set<SourceFile> {
    const known = this.#reach.get(start);
    if (known) return known;
    const reach = new Set([start]);
    for (const file of reach) for (const imported of this.program.importsOf(file)) reach.add(imported);
    this.#reach.set(start, reach);
    return reach;
  }
}

function add<T>(lists: Map<SourceFile, T[]>, file: SourceFile, items: readonly T[]): void {
  lists.set(file, [...(lists.get(file) ?? []), ...items]);
}
