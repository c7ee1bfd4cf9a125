import { beforeAll, expect, it } from 'vitest';
import { TestSite } from '../support/site.ts';

let site: TestSite;

beforeAll(async () => {
  site = await TestSite.create({
    'src/Zoo.ts': `
      import type { Convert } from 'apex-ts';
      export class Zoo { constructor(readonly convert: Convert) {} }
      export interface Shape { sides: number }`,
    'src/Hen.ts': `
      import { Inject } from 'apex-ts';
      import { Egg } from './Egg.ts';
      export class Hen { lay() { return new Egg(); } }
      export class Farm { @Inject(Egg) egg!: Egg; }`,
    'src/Egg.ts': `
      import { Inject } from 'apex-ts';
      import { Hen } from './Hen.ts';
      export class Egg { @Inject(Hen) hen!: Hen; }`,
    'src/Base.ts': `
      import type { Child } from './Child.ts';
      export class Base { adopt(child: Child) { return child.constructor.name; } }`,
    'src/Child.ts': `
      import { Base } from './Base.ts';
      export class Child extends Base {}`,
  });
});

/** Runs a script through the real loader. Its own text starts on line 2. */
async function script(text: string) {
  const header = `import { App, Container, Convert, Db, Inject, service, Singleton, token } from 'apex-ts'; const container = service(Container), scope = container.createScope(), show = (...values) => console.log(JSON.stringify(values));`;
  site.write({ 'script.ts': `${header}\n${text}` });
  const { stdout, stderr } = await site.apex('run', 'script.ts');
  return stderr || JSON.parse(stdout);
}

it('injects by type, however the type was imported', async () => {
  const result = await script(`
    import type { Zoo } from './src/Zoo.ts';
    import { type Zoo as Renamed, Shape } from '#app/Zoo.ts';
    import type * as zoos from './src/Zoo.js';
    class Visit {
      constructor(readonly a: Zoo, readonly b: Renamed | null, readonly c: zoos.Zoo, readonly shape?: Shape, readonly when: Date = new Date(0)) {}
    }
    const { a, b, c, shape, when } = scope.get(Visit);
    show(a.convert.case('dogs_are_awesome', 'phrase'), a === b && b === c, shape, +when);`);
  expect(result).toEqual(['Dogs Are Awesome', true, null, 0]);
});

it.each(['Hen', 'Egg'])('injects files that import each other, starting from %s', async (first) => {
  const result = await script(`
    import './src/${first}.ts';
    import { Farm, Hen } from './src/Hen.ts';
    show(scope.get(Farm).egg.hen instanceof Hen);`);
  expect(result).toEqual([true]);
});

it('keeps the order in which files run when a base class names its subclass as a type', async () => {
  expect(await script(`import { Base } from './src/Base.ts'; show(scope.call(new Base(), 'adopt'));`)).toEqual([
    'Child',
  ]);
});

it('injects a class that arrives by dynamic import', async () => {
  expect(
    await script(`const { Base } = await import('./src/Base.ts'); show(scope.call(new Base(), 'adopt'));`),
  ).toEqual(['Child']);
});

it('keeps what a base class fills when a subclass declares the field again', async () => {
  const result = await script(`
    class Parent { @Inject(Convert) convert!: Convert; @Inject(Db) #db!: Db; name: string; constructor(readonly own: Container) { this.name = 'set'; } hasDb() { return this.#db instanceof Db; } }
    class Sub extends Parent { convert!: Convert; name!: string; }
    const sub = scope.get(Sub);
    show(sub.convert instanceof Convert, sub.name, sub.own === scope, sub.hasDb());`);
  expect(result).toEqual([true, 'set', true, true]);
});

it('fills make() and call() by name, and injects the rest', async () => {
  const result = await script(`
    class Animal {
      constructor(readonly name: string, readonly convert: Convert, readonly legs = 4) {}
      greet = (convert: Convert, word: string) => convert.case(word, 'upper') + this.name;
    }
    const animal = scope.make(Animal, { name: 'Rex' });
    show(animal.legs, scope.call(animal, 'greet', { word: 'hi' }), animal === scope.make(Animal, { name: 'Rex' }));`);
  expect(result).toEqual([4, 'HIRex', false]);
});

it('keeps a class for one scope, and a singleton for all', async () => {
  const result = await script(`
    class Cart {}
    @Singleton class Rates { constructor(readonly convert: Convert, readonly container: Container) {} }
    const other = container.createScope();
    show(scope.get(Cart) === scope.get(Cart), scope.get(Cart) === other.get(Cart), scope.get(Rates) === other.get(Rates), scope.get(Rates).container === container);`);
  expect(result).toEqual([true, false, true, true]);
});

it('binds tokens, abstract classes and values set for one scope', async () => {
  const result = await script(`
    interface Clock { now: number }
    const Clock = token<Clock>('Clock'), Size = token<number>('Size'), User = token<string>('User');
    abstract class Mailer {}
    class Smtp extends Mailer {}
    class Job { @Inject(Size) size!: number; @Inject(User) user!: string; constructor(readonly clock: Clock, readonly mailer: Mailer) {} }
    const before = container.has(Mailer);
    container.singleton(Clock, () => ({ now: 5 }));
    container.set(Mailer, Smtp);
    container.set(Size, 0);
    container.perRequest(User);
    scope.set(User, 'ada');
    const job = scope.get(Job);
    show(before, container.has(Mailer), job.clock.now, job.mailer === scope.get(Smtp), job.size, job.user, container.createScope().has(User));`);
  expect(result).toEqual([false, true, 5, true, 0, 'ada', false]);
});

it.each([
  [
    'class A { constructor(b: B) {} }\nclass B { constructor(size: number) {} }\nscope.get(A);',
    /script.ts:3:23: Cannot inject parameter "size" of B's constructor: its type number .* Chain: A -> B -> size/,
  ],
  [
    'class A { constructor(b: B) {} }\nclass B { @Inject(A) a!: A }\nscope.get(A);',
    /property "a" of B.* Chain: A -> B -> A/,
  ],
  [
    '@Singleton class A { constructor(b: B) {} }\n@Singleton class B { constructor(app: App) {} }\nscope.get(A);',
    /the singleton B would keep App, which lives for one request. Chain: A -> B -> App/,
  ],
  ['class B {}\n@Singleton class A { constructor(b: B) {} }\nscope.get(A);', /singleton A would keep B/],
  ['class A {}\nclass B {}\ncontainer.singleton(A, (c) => c.get(B));\nscope.get(A);', /singleton A would keep B/],
  ['abstract class M {}\nclass A { constructor(m: M) {} }\nscope.get(A);', /nothing is bound to M. Chain: A -> M/],
  ['class A { constructor(when: Date) {} }\nscope.get(A);', /its type Date is not/],
  ['class A { constructor(app: App) {} }\nscope.get(A);', /"app" of A's constructor: App has not been set/],
  [
    'class A { constructor(name: string) {} }\nscope.make(A, { nmae: 1 });',
    /no parameter named "nmae". Did you mean "name"/,
  ],
  ['interface I {}\n\nconst x: = 1;', /script.ts:4:10: .*TYPESCRIPT_SYNTAX/],
  [
    'interface I {\n}\nclass A { constructor(c: Convert) {\nthrow new Error("boom"); } }\nscope.get(A);',
    /boom\n.*script.ts:5:7/,
  ],
])('explains %j', async (text, message) => {
  expect(await script(text)).toMatch(message);
});
