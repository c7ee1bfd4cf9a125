import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ApexError } from '../../src/support/errors.ts';
import { expandPage } from '../../src/syrus/compiler/expander.ts';
import { TemplateFiles } from '../../src/syrus/compiler/template-files.ts';
import { render, views } from './support.ts';

const doubling = Array.from({ length: 30 }, (_, n) => `[[d${n}]]\n<s:d${n + 1}><s:d${n + 1}>`).join('\n');
const setup = {
  tags: `[[a]]\n<s:b>\n[[b]]\n<s:a>\n[[broken]]\n/** a\nb */ <s:if>\n${doubling}\n[[d30]]\nx`,
  theme: { 'includes/loop.html': '<s:include loop>' },
};

test.each([
  [
    '<s:if ~a~>\n<s:foreach name="b">\n</s:if>',
    'page.html:3:1: Found </s:if>, expected </s:foreach>, inside <s:foreach> opened at line 2.',
  ],
  ['a\n <s:if ~a~>', 'page.html:2:2: Found the end of the template, expected </s:if>'],
  ['</s:box>', 'page.html:1:1: Found </s:box>, expected <s:box> before it.'],
  ['<s:if ~a~><s:else if ~b~></s:if>', 'page.html:1:11: Found more text in <s:else>'],
  ['<s:else>', 'page.html:1:1: Found <s:else>'],
  ['<s:if ~a~><s:else><s:else></s:if>', 'page.html:1:19: Found <s:else> after <s:else>'],
  ['<s:if ~a~ = 1></s:if>', 'page.html:1:11: Found "=", expected an operator'],
  ['<s:if process.exit()></s:if>', 'page.html:1:7: Found "process.exit()'],
  ['<s:box a="1>', 'page.html:1:10: Found ""1>", expected a value for a'],
  ['<s:box a=“1”>', 'straight quotes'],
  ['~a|mony~', 'page.html:1:1: There is no filter "mony". Did you mean "money"?'],
  ['<s:include heder>', 'There is no include "heder". Did you mean "header"?'],
  ['<s:include ../layouts/default>', 'not a valid include name'],
  ['<s:layout name="/etc/x">', 'not a valid layout name'],
  ['<s:include ~a~>', 'fixed names'],
  ['<s:include loop>', 'loop.html:1:1: <s:include loop> would contain itself'],
  ['<s:a>', 'tags.txt:4:1: <s:a> would contain itself: <s:a> uses <s:b> uses <s:a>.'],
  ['<s:page_contents>', 'would contain itself'],
  ['<s:var a><s:yield a></s:var><s:yield a>', 'would contain itself'],
  ['<s:broken>', 'tags.txt:7:11: Found ">"'],
  ['<s:d0>', 'more than 200000 parts'],
  ['<p on~a~="~b~">', 'page.html:1:11: No escaping makes ~b~ safe here.'],
  ['<s:if ~a~><script></s:if>~b~', 'No escaping makes ~b~ safe here.'],
])('%j is refused', (template, message) => {
  expect(() => render(template, {}, setup)).toThrow(message);
});

test('deep nesting is refused before the stack ends', () => {
  expect(() => render('<s:if ~a~>'.repeat(9000) + '</s:if>'.repeat(9000))).toThrow('nested more than 200');
  expect(() => render(`<s:if ${'('.repeat(9000)}></s:if>`)).toThrow('more than 200 parts');
});

test.each(['../themes/default/layouts/default', '/page', 'a\\..\\page', './page', 'page\0'])(
  'the view name %j is refused',
  (name) => {
    expect(() => views('').engine.page(name)).toThrow('not a valid view name');
  },
);

test('failures at run time name their place and keep their cause', async () => {
  const cause = new Error('Boom');
  const user = {
    get name() {
      throw cause;
    },
  };
  expect(() => render('~a~\n ~user.name~', { a: 1, user })).toThrow('page.html:2:2: ~user.name~ failed: Boom');
  expect(() => render('<s:foreach name="n"></s:foreach>', { n: 5 })).toThrow('Found a number, expected a list.');
  expect(() => render('~late~', { late: Promise.reject(cause) })).toThrow('Await it');
  await expect(render('\n<s:t>', {}, { classes: { t: () => Promise.reject(cause) } })).rejects.toMatchObject({
    code: 'TEMPLATE_RUNTIME',
    location: { line: 2, column: 1 },
    cause,
  });
});

test('expansion finds every problem', () => {
  const files = new TemplateFiles(views('<s:if = ></s:if>\n~a|b~\n<s:include c>').viewsDirectory);
  const { problems } = expandPage('page', { theme: 'default', files, tagClasses: new Set() });
  expect(problems.map(({ location }) => location?.line)).toEqual([1, 2, 3]);
});

test('any text gives a page or a located error', () => {
  const tags = [
    '<s:if ~a~>',
    '</s:if>',
    '<s:else>',
    '<s:foreach name="l">',
    '</s:foreach>',
    '<s:t',
    '</s:t>',
    '<s:var v>',
    '</s:var>',
  ];
  const rest = [
    '<s:yield v>',
    '<s:page_title>',
    '<h1>',
    '</h1>',
    '~a~',
    '~',
    ' b=',
    '"',
    '>',
    '<',
    '<script>',
    '\\',
    '`',
    '\n',
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...tags, ...rest), { maxLength: 10 }), (pieces) => {
      try {
        render(pieces.join(''), { a: 1, l: [1] }, { classes: { t: (_, e) => e.getBody() } });
      } catch (error) {
        expect(error).toBeInstanceOf(ApexError);
        expect(error).toMatchObject({
          code: expect.not.stringMatching('RUNTIME'),
          location: { line: expect.any(Number) },
        });
      }
    }),
    { numRuns: 200 },
  );
});
