import { describe, expect, test } from 'vitest';
import { html } from '../../src/syrus/html.ts';
import type { StackElement } from '../../src/syrus/runtime/stack-element.ts';
import { contextFor, render, views } from './support.ts';

describe('tags.txt', () => {
  test.each([
    ['[[t]]]\n@optional(name=John, city=Toronto)\n~name~ ~city~\n', '<s:t city="London">', 'John London'],
    ['[[t]]\n@default(a=Smith, John & Co, b="x, y=1", c=)\n~a~|~b~|~c~', '<s:t/>', 'Smith, John &amp; Co|x, y=1|'],
    ['[[t]]\n@optional(a, b)\n(~a~~b~)', '<s:t>', '()'],
    ['/** [[t]]\nno */\n[[t]] /** why */\na/** b */c\n/** next */\n[[u]]\nu', '<s:t>', 'ac'],
    ['[[t]]\n(~contents~)', '<s:t>a<s:t>b</s:t></s:t><s:t>c', '(a(b))()c'],
    ['[[t]]\n<i title="~a~">~a~</i>', `<s:t a='1 > "0"'>`, '<i title="1 > &quot;0&quot;">1 > "0"</i>'],
    ['[[t]]\n<a href="~to~">', '<s:t to="javascript:go()">', '<a href="javascript:go()">'],
    ['[[t]]\n<s:if ~contents~>full<s:else>empty</s:if>', '<s:t>x</s:t> <s:t>', 'full empty'],
    ['[[t]]\n~a~ ~b~', '<s:t a="~nobody~">', '~nobody~ ~b~'],
    ['[[t]]\nfirst\n[[t]]\nsecond', '<s:t>', 'second'],
  ])('%j with %s', (tags, template, expected) => {
    expect(render(template, {}, { tags })).toBe(expected);
  });

  test.each(['~value~', 'A & B', 'A &amp; B'])('%s is escaped once through three tags', (typed) => {
    const tags = '[[a]]\n<s:b y="~x~">\n[[b]]\n<s:c z="~y~">\n[[c]]\n<p title="~z~">~z~</p>';
    expect(render(`<s:a x="${typed}">`, { value: 'A & B' }, { tags })).toBe('<p title="A &amp; B">A &amp; B</p>');
  });

  test('an attribute passes a list on, and the body keeps the names of its own place', () => {
    const tags = '[[list]]\n<s:foreach name="items" item="n">~n|money~</s:foreach> ~contents~';
    const template = '<s:list items="~prices~">~items~</s:list>';
    expect(render(template, { prices: [1, 2], items: 'mine' }, { tags })).toBe('$1.00$2.00 mine');
  });

  test('an unknown tag and a missing attribute are shown in place and reported', () => {
    const page = views('a <s:crad> b\n<s:card>', { tags: '[[card]]\n@required(title)\nx' });
    expect(page.render()).toMatch(/^a .*s:crad.* does not exist.* b\n.*s:card.*attribute title/);
    expect(page.reported).toMatchObject([
      { code: 'TEMPLATE_UNKNOWN_TAG', location: { line: 1, column: 3 } },
      { code: 'TEMPLATE_MISSING_ATTRIBUTE', location: { line: 2, column: 1 } },
    ]);
  });

  test('callouts come from the built-in theme', () => {
    const context = { ...contextFor({}), callouts: [{ type: 'error', message: 'A & B' }] };
    expect(views('<s:callouts>').engine.page('page')(context)).toContain('callout-error" role="alert">A &amp; B<');
  });
});

describe('tag classes', () => {
  const add = (_: string, e: StackElement) => String(Number(e.getAttr('x')) + Number(e.getAttr('y', '0')));

  test('the page is synchronous unless a class returns a promise', async () => {
    expect(render('<s:add x="15" y="~y~">', { y: 8 }, { classes: { add } })).toBe('23');
    const slow = async (text: string, e: StackElement) => add(text, e);
    const template = '<s:foreach name="all" item="n"><s:slow x="~n~">,</s:foreach>';
    await expect(render(template, { all: [1, 2] }, { classes: { slow } })).resolves.toBe('1,2,');
  });

  test('replace() finds only the fields that the author typed', () => {
    const tags = '[[quote]]\n~symbol~ ~contents~ ~open~<script>f("~symbol~")</script>';
    const classes = {
      quote: (text: string) => text.replaceAll('~open~', '24'),
      echo: (_: string, e: StackElement) => e.getAttr('text', ''),
    };
    const template = '<s:quote symbol="~v~">~v|raw~ <s:echo text="~v~"></s:quote>';
    expect(render(template, { v: '~open~' }, { tags, classes })).toBe(
      '~open~ ~open~ ~open~ 24<script>f("~open~")</script>',
    );
  });

  test('a value from the html literal survives further replacing', () => {
    const t = (text: string, e: StackElement) => text.replace('~a~', html`${e.getAttr('v')}`).replace('~b~', 'B');
    expect(render('<s:t v="~v~">', { v: '~b~' }, { tags: '[[t]]\n~a~ ~b~', classes: { t } })).toBe('~b~ B');
  });

  test('what a class returns is not read as template', () => {
    expect(render('<s:t>', { x: 1 }, { classes: { t: () => '~x~<s:t>' } })).toBe('~x~<s:t>');
  });

  test('attributes are plain text, and getAttrString escapes them', () => {
    const t = (_: string, e: StackElement) => `${JSON.stringify(e.getAttrAll())} ${e.getAttrString()}`;
    expect(render('<s:t a="A &amp; B" href="~url~">', { url: 'javascript:x' }, { classes: { t } })).toBe(
      '{"a":"A & B","href":"javascript:x"} a="A &amp; B" href="about:invalid#blocked"',
    );
  });

  test('children come from loops, and need not be tags of their own', () => {
    const menu = (_: string, e: StackElement) =>
      e
        .getChildren('item')
        .map((item) => `${item.getAttr('id')}=${item.getBody()}`)
        .join();
    const template = '<s:menu><s:foreach name="all" item="n"><s:item id="~n~">~n~</s:item></s:foreach></s:menu>';
    const page = views(template, { classes: { menu } });
    expect(page.render({ all: ['a', '<'] })).toBe('a=a,<=&lt;');
    expect(page.reported).toEqual([]);
  });

  test('a body is rendered once, for both the entry and getBody()', () => {
    let calls = 0;
    const classes = { count: () => String(++calls), box: (text: string, e: StackElement) => text + e.getBody() };
    expect(render('<s:box><s:count></s:box>', {}, { tags: '[[box]]\n(~contents~)', classes })).toBe('(1)1');
  });
});

test('a library tag inside a tag class runs its body once', async () => {
  let runs = 0;
  const classes = { outer: (_, e) => e.getBody(), count: () => `run ${++runs}` };
  const page = await render('<s:outer><s:form><s:count></s:form></s:outer>', {}, { classes });
  expect([runs, page]).toEqual([1, expect.stringMatching(/<form.*run 1<\/form>/s)]);
});
