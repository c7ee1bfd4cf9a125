import { beforeAll, describe, expect, it } from 'vitest';
import { type TestServer, TestSite } from '../support/site.ts';
import { Visitor } from '../support/visitor.ts';

let server: TestServer;

beforeAll(async () => {
  const site = await TestSite.create({
    'boot/routes.yml': 'routes:\n  api/: [AllowCrossSite, Api]\n  own: Api\n  default: PublicSite\n',
    'boot/container.ts': `
      import { type Container, View } from 'apex-ts';
      class LoudView extends View { addCallout(message: string) { super.addCallout(message.toUpperCase()); } }
      export default (container: Container) => container.set(View, LoudView);`,
    'src/schema.ts': `
      import { z } from 'zod';
      export const schema = z.object({ name: z.string().min(2, 'Too short.'), age: z.coerce.number('Not a number.'), tags: z.array(z.enum(['a'], 'Bad tag.')).default([]) });`,
    'src/HttpControllers/Api.ts': `
      import type { Form } from 'apex-ts';
      import { schema } from '../schema.ts';
      export default class Api {
        constructor(private form: Form) {}
        async process() { return Response.json(await this.form.validate(schema)); }
      }`,
    'views/html/join.html': `<p>~ran~</p><s:form><s:form_table>
      <s:ft_textbox name="name"><s:ft_textbox name="age"><s:ft_textbox name="secret" type="password"></s:form_table></form>`,
    'views/html/plain.html': '<form method="post"><input name="name"><s:textbox name="age"></form>',
    'views/ts/plain.ts': `
      import type { Form } from 'apex-ts';
      import { schema } from '#app/schema.ts';
      export default class Plain {
        async post(form: Form) { return Response.json(await form.validate(schema.strict())); }
      }`,
    'views/ts/join.ts': `
      import type { Form, View } from 'apex-ts';
      import { schema } from '#app/schema.ts';
      export default class Join {
        async post(form: Form, view: View) {
          const { name, age } = await form.validate(schema);
          if (name === 'root') form.fail('name', 'Taken.');
          if (age > 200) form.fail('', 'Nobody is that old.');
          view.addCallout('Hello ' + name + (age + 1));
          return Response.redirect('/', 303);
        }
        render() { return { ran: 'render ran' }; }
      }`,
  });
  server = await site.link('zod').serve();
});

describe('validation', () => {
  it('returns the page with each message and the typed values, passwords aside', async () => {
    const response = await new Visitor(server.url).fetch('/join', { name: '"', age: 'ten', secret: 'hunter2' });
    const page = await response.text();
    expect(response.status).toBe(422);
    expect(page).toMatch(/render ran.*value="&(quot|#34);".*Too short\..*value="ten".*Not a number\./s);
    expect(page).not.toContain('hunter2');
  });

  it.each([
    [{ name: 'root', age: '1' }, 'Taken.'],
    [{ name: 'Ada', age: '300' }, 'Nobody is that old.'],
  ])("takes a view's own objection to %j", async (form, message) => {
    const response = await new Visitor(server.url).fetch('/join', form);
    expect([response.status, (await response.text()).split(message).length]).toEqual([422, 2]);
  });

  it('shows as a callout what no tag of the page shows', async () => {
    const page = await (await new Visitor(server.url).fetch('/plain', { name: 'A', age: 'ten' })).text();
    expect(page.match(/(?:\w+: )?(?:Too short|Not a number)\./g)).toEqual(['Name: Too short.', 'Not a number.']);
  });

  it("keeps a form's marker from a strict schema", async () => {
    const response = await new Visitor(server.url).fetch('/plain', { _form: '2', name: 'Ada', age: '1' });
    expect(await response.json()).toEqual({ name: 'Ada', age: 1, tags: [] });
  });

  it("gives the schema's output, and a callout after the redirect", async () => {
    const visitor = new Visitor(server.url);
    expect((await visitor.fetch('/join', { name: 'Ada', age: '36' })).status).toBe(303);
    expect(await visitor.text('/')).toContain('HELLO ADA37');
  });

  it('answers an API in JSON', async () => {
    const response = await server.fetch('/api/x', {
      method: 'POST',
      body: new URLSearchParams('name=A&age=1&tags[]=b'),
    });
    expect([response.status, await response.json()]).toEqual([
      422,
      { errors: { name: 'Too short.', tags: 'Bad tag.' } },
    ]);
  });
});

describe('cross-site posts', () => {
  const post = async (path: string, headers: string) => {
    const head = `POST ${path} HTTP/1.1\nHost: shop.example\nContent-Type: application/json\nContent-Length: 21${headers && `\n${headers}`}`;
    return (await server.raw(head, '{"name":"Al","age":1}')).status;
  };

  it.each([
    ['', 200],
    ['Origin: http://shop.example\nCookie: a=1', 200],
    ['Origin: https://shop.example', 200],
    ['Referer: http://shop.example/join\nCookie: a=1', 200],
    ['Sec-Fetch-Site: same-origin\nOrigin: null', 200],
    ['Cookie: a=1', 403],
    ['Origin: http://other.example', 403],
    ['Origin: http://shop.example.other.example', 403],
    ['Origin: http://shop.example:81', 403],
    ['Origin: null', 403],
    ['Referer: http://other.example/shop.example', 403],
    ['Sec-Fetch-Site: same-site\nOrigin: http://blog.shop.example', 403],
    ['Sec-Fetch-Site: cross-site', 403],
  ])('with %j get %i', async (headers, status) => {
    expect(await post('/own', headers)).toBe(status);
    expect(await post('/api/x', headers)).toBe(200);
  });
});
