import { once } from 'node:events';
import { connect } from 'node:net';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { type TestServer, TestSite } from '../support/site.ts';

const controller = (body: string, members = '') => `
  import { type App, HttpError, type View } from 'apex-ts';
  export default class Controller { ${members} async process(request: Request, app: App) { ${body} } }`;

let site: TestSite;
let server: TestServer;

beforeAll(async () => {
  site = await TestSite.create({
    '.env': 'MAX_BODY_SIZE=64kb\nGREETING=file\nSHADOWED=file\n',
    'boot/routes.yml': `
middleware: [Stamp]
routes:
  u/:name: Where
  where: Where
  input: Input
  cookies: Cookies
  slow/:n: Slow
  fail/:how: Fail
  relay: Relay
`,
    'src/HttpControllers/Stamp.ts': controller(`
      const response = await app.handle(app.get('swap') ? new Request(request, { headers: { swapped: 'yes' } }) : request);
      response.headers.set('stamp', 'yes');
      return response;`),
    'src/HttpControllers/Where.ts': controller(`return Response.json({
      name: app.pathParam('name', 'none'), path: app.getPath(), host: app.getHost(), ip: app.getIp(), url: request.url,
      swapped: request.headers.get('swapped'), config: [app.config('GREETING'), app.config('SHADOWED'), app.config('toString', 'none')] });`),
    'src/HttpControllers/Input.ts': controller(`
      const file = app.file('photo');
      return Response.json({ q: app.get('q', 'none'), a: app.post('a'), ids: app.post('ids'), list: app.post('ids[]'), all: app.getAllPost(),
        polluted: 'x' in {}, text: await request.text(), file: file && [file.name, file.type, [...new Uint8Array(await file.arrayBuffer())]] });`),
    'src/HttpControllers/Cookies.ts': controller(`
      app.setCookie('a', app.get('value', ''));
      app.setCookie('b', '2', { httpOnly: false, maxAge: 60 });
      return new Response(app.cookie('a', 'none'), { headers: { 'set-cookie': 'c=3' } });`),
    'src/HttpControllers/Slow.ts': controller(
      `this.view.assign('n', app.pathParam('n'));
       await new Promise((resolve) => setTimeout(resolve, Number(app.pathParam('n')) % 20));
       return this.view.respond('number');`,
      'constructor(private view: View) {}',
    ),
    'src/HttpControllers/Fail.ts': controller(`
      switch (app.pathParam('how')) {
        case 'teapot': throw new HttpError(418, 'No <coffee>');
        case 'header': return new Response('', { headers: { x: 'a\\r\\nb: c' } });
        case 'later': Promise.reject(new Error('forgotten')); return new Response('ok');
        case 'nothing': return undefined;
        default: throw new Error('secret detail');
      }`),
    'src/HttpControllers/Relay.ts': controller(`
      if (app.get('to')) return Response.redirect(app.get('to'), 303);
      return new Response(new Blob(['one', 'two']).stream());`),
    'views/html/number.html': '<s:layout none>[~n~]',
    'public/files/é a.txt': '0123456789',
    'public/.secret': 'hidden',
    'public/.well-known/probe': 'known',
  });
  site.env.SHADOWED = 'real';
  server = await site.serve();
});

const json = async (path: string, init?: RequestInit) => JSON.parse(await server.text(path, init));
const get = (path: string, host = 'localhost') => server.raw(`GET ${path} HTTP/1.1\nHost: ${host}`);

describe('the address', () => {
  it.each([
    ['/u/%2523', '%23', '/u/%2523'],
    ['/u/a%2Fb', 'a/b', '/u/a%2Fb'],
    ['/%75/caf%C3%A9', 'café', '/u/café'],
    ['/u/a+b', 'a+b', '/u/a+b'],
  ])('%s is decoded once, after splitting', async (url, name, path) => {
    expect(await json(url)).toMatchObject({ name, path });
  });

  it.each(['/%E0%A4%A', '/a/../where', '/a/%2e%2E/where', '/a\\b', '/a%00', '*'])('%s is refused', async (path) => {
    expect((await get(path)).status).toBe(400);
  });

  it.each(['', 'a b', 'a/b', 'a@b', '[::1', 'a:99999', 'a..b'])('the host %j is refused', async (host) => {
    expect((await get('/where', host)).status).toBe(400);
  });

  it('gives the host without case or port', async () => {
    expect(JSON.parse((await get('/where', 'Shop.Example.com:81')).body).host).toBe('shop.example.com');
    expect(JSON.parse((await get('http://a.example/where')).body).host).toBe('a.example');
  });

  it('believes forwarded headers from a trusted proxy only', async () => {
    const headers = {
      'x-forwarded-host': 'shop.example',
      'x-forwarded-proto': 'https',
      'x-forwarded-for': '192.0.2.9, 192.0.2.1',
    };
    expect(await json('/where', { headers })).toMatchObject({
      host: '127.0.0.1',
      ip: '127.0.0.1',
      url: `${server.url}/where`,
    });

    const proxied = new TestSite(site.root);
    proxied.env.TRUSTED_PROXIES = '127.0.0.0/8';
    const behind = await proxied.serve();
    const seen = JSON.parse(await behind.text('/where?a=1', { headers }));
    expect(seen).toMatchObject({ host: 'shop.example', ip: '192.0.2.1', url: 'https://shop.example/where?a=1' });
    expect((await behind.fetch('/cookies', { headers })).headers.get('set-cookie')).toContain('Secure');
  });
});

describe('input', () => {
  it('reads a form, and leaves the body readable', async () => {
    const ids = Array.from({ length: 30 }, (_, index) => String(index));
    const body = new URLSearchParams([
      ...ids.map((id) => ['ids[]', id]),
      ['a', ' <é> '],
      ['__proto__[x]', '1'],
      ['__proto__', '1'],
    ]);
    const seen = await json('/input?q=a%26b', { method: 'POST', body });
    expect(seen).toMatchObject({ q: 'a&b', a: ' <é> ', ids, list: ids, polluted: false, text: body.toString() });
    expect(Object.keys(seen.all)).toEqual(['ids', 'a', '__proto__[x]']);
  });

  it('reads JSON', async () => {
    const init = { method: 'PUT', headers: { 'content-type': 'application/json' } };
    const seen = await json('/input', { ...init, body: '{"a":{"b":1},"ids":[1,2],"__proto__":{"x":1}}' });
    expect(seen).toMatchObject({ a: { b: 1 }, ids: [1, 2], list: [1, 2], polluted: false });
    expect((await server.fetch('/input', { ...init, body: '{"a":' })).status).toBe(400);
  });

  it('reads uploads', async () => {
    const body = new FormData();
    body.set('a', 'é');
    body.set('photo', new File([new Uint8Array([0, 255, 13, 10])], '../naïve.png', { type: 'image/png' }));
    expect(await json('/input', { method: 'POST', body })).toMatchObject({
      a: 'é',
      file: ['naïve.png', 'image/png', [0, 255, 13, 10]],
    });
  });

  it.each(['multipart/form-data', 'multipart/form-data; boundary=b'])('refuses a broken %s', async (type) => {
    const body = '--b\r\nContent-Disposition: form-data; name="photo"; filename="a"\r\n\r\ncut sho';
    expect((await server.fetch('/input', { method: 'POST', headers: { 'content-type': type }, body })).status).toBe(
      400,
    );
  });

  it('answers 413 past the limits, declared or not', async () => {
    const large = new Blob([new Uint8Array(4_000_000)]);
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    expect((await server.fetch('/input', { method: 'POST', body: large })).status).toBe(413);
    expect((await server.fetch('/input', { method: 'POST', body: large.stream(), duplex: 'half' })).status).toBe(413);
    expect((await server.fetch('/input', { method: 'POST', body: 'a&'.repeat(30_000), headers: form })).status).toBe(
      413,
    );
    expect(
      (await server.raw('POST /input HTTP/1.1\nHost: a\nExpect: 100-continue\nContent-Length: 999999')).status,
    ).toBe(413);
  });

  it('ends quietly when the client hangs up halfway', async () => {
    const before = server.output();
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1').resume();
    socket.end('POST /fail/throw HTTP/1.1\r\nHost: a\r\nContent-Length: 1000\r\n\r\nhalf');
    await once(socket, 'close');
    expect((await server.fetch('/where')).status).toBe(200);
    expect(server.output()).toBe(before);
  });

  it('keeps cookie values as text', async () => {
    const response = await server.fetch(`/cookies?value=${encodeURIComponent('x; Domain=y\r\n')}`);
    const cookies = response.headers.getSetCookie();
    expect(cookies).toEqual([
      'c=3',
      'a=x%3B%20Domain%3Dy%0D%0A; Path=/; HttpOnly; SameSite=Lax',
      'b=2; Max-Age=60; Path=/; SameSite=Lax',
    ]);
    expect(await server.text('/cookies', { headers: { cookie: cookies[1].split(';')[0] } })).toBe('x; Domain=y\r\n');
  });

  it('lets the real environment win over .env', async () => {
    expect((await json('/where')).config).toEqual(['file', 'real', 'none']);
  });
});

describe('middleware', () => {
  it('can change the request and the response', async () => {
    const response = await server.fetch('/where?swap=1');
    expect(response.headers.get('stamp')).toBe('yes');
    expect(await response.json()).toMatchObject({ swapped: 'yes' });
  });

  it('can stream and redirect', async () => {
    expect(await server.text('/relay')).toBe('onetwo');
    const response = await server.fetch(`/relay?to=${encodeURIComponent('/é\r\nx: y')}`);
    expect([response.status, response.headers.get('location')]).toEqual([303, '/%C3%A9%0D%0Ax:%20y']);
  });

  it('keeps 200 overlapping requests apart', async () => {
    const numbers = Array.from({ length: 200 }, (_, index) => index);
    const pages = await Promise.all(numbers.map((n) => server.text(`/slow/${n}`)));
    expect(pages).toEqual(numbers.map((n) => `[${n}]`));
  });
});

describe('failures', () => {
  it.each([
    ['throw', /secret detail.*Fail\.ts:9/],
    ['header', /invalid header value|Invalid character/],
    ['nothing', /process\(\) gave undefined|reading 'headers'/],
  ])('%s gives the 500 view and a log line', async (how, logged) => {
    const response = await server.fetch(`/fail/${how}`);
    const page = await response.text();
    expect([response.status, page.includes('Something went wrong'), /secret|\.ts/.test(page)]).toEqual([
      500,
      true,
      false,
    ]);
    await vi.waitFor(() => expect(server.output()).toMatch(logged));
  });

  it('answers in plain text for a status that has no view', async () => {
    const response = await server.fetch('/fail/teapot');
    expect([response.status, response.headers.get('content-type')]).toEqual([418, 'text/plain; charset=UTF-8']);
    expect(await response.text()).toContain('No <coffee>');
  });

  it('outlives a promise that nobody awaited', async () => {
    await server.text('/fail/later');
    await vi.waitFor(() => expect(server.output()).toContain('forgotten'));
    expect((await server.fetch('/where')).status).toBe(200);
  });
});

describe('static files', () => {
  const path = '/files/%C3%A9%20a.txt';

  it('have ETags and ranges', async () => {
    const whole = await server.fetch(path);
    expect([await whole.text(), whole.headers.get('content-type')]).toEqual([
      '0123456789',
      'text/plain; charset=utf-8',
    ]);
    expect(
      (await server.raw(`GET ${path} HTTP/1.1\nHost: a\nIf-None-Match: ${whole.headers.get('etag')}`)).status,
    ).toBe(304);
    const part = await server.fetch(path, { headers: { range: 'bytes=2-4' } });
    expect([part.status, await part.text()]).toEqual([206, '234']);
    expect((await server.fetch(path, { headers: { range: 'bytes=50-' } })).status).toBe(416);
    expect((await server.fetch(path, { method: 'HEAD' })).headers.get('content-length')).toBe('10');
  });

  it.each(['/.secret', '/files/..%2F..%2F.env', '/files', `/${'a'.repeat(3000)}.txt`, '/themes/a/..%2Ftags.txt'])(
    'leave out case %#',
    async (path) => {
      expect((await get(path)).status).toBe(404);
    },
  );

  it("include .well-known, the theme's stylesheet, and files added since the start", async () => {
    site.write({ 'public/new/late.txt': 'late' });
    expect([await server.text('/.well-known/probe'), await server.text('/new/late.txt')]).toEqual(['known', 'late']);
    expect((await server.fetch('/themes/default/style.css')).headers.get('content-type')).toContain('text/css');
  });
});
