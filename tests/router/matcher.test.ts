import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RouteTable } from '../../src/router/route-table.ts';
import { parseRoutes } from '../../src/router/routes-file.ts';

function router(yaml: string) {
  const { hosts, routes } = parseRoutes(yaml, 'routes.yml');
  const table = new RouteTable(hosts, routes);
  return (path: string, host = 'localhost') => table.match(host, path.slice(1).split('/'));
}

function winner(keys: string[], path: string) {
  return router(`routes:\n${keys.map((key) => `  "${key}": A\n`).join('')}`)(path)?.pattern?.key;
}

describe('route forms', () => {
  it.each([
    ['admin', '/administrator', true],
    ['admin', '/admin/users', true],
    ['admin', '/adm', false],
    ['actor/', '/actor/', true],
    ['actor/', '/actor/a/b', true],
    ['actor/', '/actor', false],
    ['catalog$', '/catalog', true],
    ['catalog$', '/catalog/', false],
    ['catalog$', '/catalogs', false],
    ['$', '/', true],
    ['$', '/a', false],
    ['/about$', '/about', true],
    ['p/:a/:b', '/p/1/2/more', true],
    ['p/:a/:b', '/p/1/', false],
    ['p/:a/:b', '/p//2', false],
    ['p/:a/:b$', '/p/1/2', true],
    ['p/:a/:b$', '/p/1/2/more', false],
    ['constructor', '/__proto__', false],
  ])('%s against %s is %s', (key, path, matches) => {
    expect(winner([key], path)).toBe(matches ? key : undefined);
  });

  it.each([
    [['a/b/c', 'a/:x/:y$'], '/a/b/c', 'a/:x/:y$'],
    [['a', 'a/b'], '/a/b/c', 'a/b'],
    [['a/:x', 'a/new'], '/a/new', 'a/new'],
    [['a/:x', 'a/new'], '/a/newer', 'a/:x'],
    [['a/:x$', ':x/b$'], '/a/b', 'a/:x$'],
  ])('of %j, %s goes to %s in either order', (keys, path, expected) => {
    expect([winner(keys, path), winner(keys.toReversed(), path)]).toEqual([expected, expected]);
  });

  it('agrees with trying every route in turn', () => {
    const word = fc.constantFrom('a', 'ab', 'b');
    const key = fc
      .tuple(fc.array(fc.oneof(word, fc.constant(':')), { minLength: 1, maxLength: 3 }), fc.constantFrom('', '/', '$'))
      .map(([parts, end]) => parts.map((part, index) => (part === ':' ? `:p${index}` : part)).join('/') + end);
    const path = fc
      .array(fc.oneof(word, fc.constant('')), { minLength: 1, maxLength: 4 })
      .map((parts) => parts.join('/'));
    const rank = (key: string, path: string) => {
      const match = new RegExp(`^${key.replace(/:p\d/g, '[^/]+(?![^/])')}`).exec(path);
      const literals = key.split('/').map((part) => (part.startsWith(':') ? '0' : '1'));
      return match && `${Number(key.endsWith('$'))}${String(match[0].length).padStart(2, '0')}${literals.join('')}`;
    };
    fc.assert(
      fc.property(fc.uniqueArray(key, { minLength: 1, maxLength: 12 }), path, (keys, path) => {
        const best = keys
          .flatMap((key) => rank(key, path) ?? [])
          .sort()
          .at(-1);
        const found = winner(keys, `/${path}`);
        expect(found === undefined ? undefined : rank(found, path)).toBe(best);
      }),
      { numRuns: 1000 },
    );
  });
});

describe('hosts', () => {
  const match = router(`routes:
  Wiki.Example.com:8080:
    admin/: Webapp\\WikiAdmin
  default:
    api/: Api
    default: PublicSite
`);
  const name = (path: string, host: string) => match(path, host)?.controllers[0].name;

  it('ignores case and port, and falls back from www', () => {
    expect(name('/admin/x', 'wiki.example.com')).toBe('Webapp/WikiAdmin');
    expect(name('/admin/x', 'www.wiki.example.com')).toBe('Webapp/WikiAdmin');
    expect(name('/admin/x', 'other.example.com')).toBe('PublicSite');
  });

  it("keeps a host's table to itself", () => {
    expect(name('/api/x', 'wiki.example.com')).toBeUndefined();
  });
});

describe('a broken file', () => {
  it.each([
    ['routs:\n  default: A\n', /routes.yml:1:1: Unknown key "routs". Did you mean "routes"\?/],
    ['routes:\n\tdefault: A\n', /routes.yml:2:1: Tabs .* Indent with spaces/],
    ['routes:\n  a: A\n  a: B\n', /routes.yml:3:3: Duplicate key "a", first given on line 2/],
    ['routes:\n  a/:x: A\n  a/:y: B\n', /routes.yml:3:3: .* same paths as "a\/:x"/],
    ['routes:\n  a:\n', /routes.yml:2:3: The route "a" has no controller/],
    ['routes:\n  a/*: A\n', /routes.yml:2:3: .* wildcard/],
    ['routes:\n  a/:x/:x: A\n', /"x" twice/],
    ['routes:\n  a: ../../Secret\n', /routes.yml:2:6: .* not a controller name/],
    ['routes:\n  admin/:\n    x: A\n', /not a host name/],
    ['routes:\n  a: A\n  default:\n    b: B\n', /routes in two places/],
    ['routes:\n  default:PublicSite\n', /routes.yml:2:3: .* space after the colon/],
    ['routes:\n\u00a0 default: A\n', /routes.yml:2:1: .* no-break space/],
    ['routes:\n  default:\u00a0A\n', /routes.yml:2:11: .* no-break space/],
    ['', /no "routes:" section/],
  ])('%j is explained', (yaml, message) => {
    expect(() => parseRoutes(yaml, 'routes.yml')).toThrow(message);
  });

  it('never fails in any other way', () => {
    const piece = fc.constantFrom(
      'routes:',
      'middleware:',
      '\n',
      '\n  ',
      ' ',
      'a',
      ': ',
      '- ',
      '[',
      ']',
      '{',
      '}',
      '*a',
      '&a ',
      '? ',
      '$',
      '"',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
        try {
          expect(parseRoutes(`routes:\n  ${pieces.join('')}`, 'routes.yml').routes).toBeInstanceOf(Array);
        } catch (error) {
          expect(error).toMatchObject({ code: 'ROUTES_INVALID', location: { line: expect.any(Number) } });
        }
      }),
      { numRuns: 2000 },
    );
  });
});
