import { describe, expect, test } from 'vitest';
import { parsed } from './parsed.ts';
import { render } from './support.ts';

describe('tabs', () => {
  const tabs = (second = '', body = 'Two') =>
    `<s:tab_control><s:tab_page name="A">One</s:tab_page><s:tab_page name="B" ${second}>${body}</s:tab_page></s:tab_control>`;

  test.each([
    ['the first', tabs(), ['', undefined]],
    ['the active one', tabs('active'), [undefined, '']],
    ['the first, if none is active', tabs('active="0"'), ['', undefined]],
    ['the one with a refused field', tabs('', '<input aria-invalid="true">'), [undefined, '']],
  ])('open at %s', async (_name, template, checked) => {
    expect((await parsed(template)).values('.tab-switch', 'checked')).toEqual(checked);
  });

  test('come from loops, and nest without sharing a group or an id', async () => {
    const page = await parsed(
      `<s:tab_control><s:foreach name="names" item="n"><s:tab_page name="~n~">${tabs()}</s:tab_page></s:foreach></s:tab_control>`,
      { names: ['<x>', 'y'] },
    );
    expect(page.texts('label')).toEqual(['<x>', 'A', 'B', 'y', 'A', 'B']);
    expect(page.values('input', 'name')).toEqual(['tabs', 'tabs-2', 'tabs-2', 'tabs', 'tabs-3', 'tabs-3']);
    expect(page.values('label', 'for')).toEqual([...new Set(page.values('input', 'id'))]);
  });

  test('say what is wrong with a page', () => {
    expect(render('<s:tab_page name="A">')).toContain('exists only inside a tab_control');
    expect(render('<s:tab_control><s:tab_page>x</s:tab_page></s:tab_control>')).toContain('required attribute name');
  });
});

test('breadcrumbs take labels or bodies, and mark the item without a link', async () => {
  const page = await parsed(
    '<s:breadcrumbs><s:item href="/" label="Home"/><s:foreach name="path" item="p"><s:item href="/c/~p~">~p~</s:item></s:foreach><s:item name="Lamp"></s:breadcrumbs>',
    { path: ['a b'] },
  );
  expect(page.texts('nav ol li')).toEqual(['Home', 'a b', 'Lamp']);
  expect(page.values('a', 'href')).toEqual(['/', '/c/a%20b']);
  expect(page.values('span', 'aria-current')).toEqual(['page']);
});

test('social links are named by body, label or name', async () => {
  const page = await parsed(
    '<s:social_links><s:item name="a" href="/1">Body</s:item><s:item name="b" label="Label" href="/2"><s:item name="c" href="/3" target="_blank"></s:social_links>',
  );
  expect(page.texts('ul li a')).toEqual(['Body', 'Label', 'c']);
  expect(page.values('a', 'target')).toEqual([undefined, undefined, '_blank']);
});

describe('markdown', () => {
  test("loses the template's indentation, but not a value's", async () => {
    const template = '<s:markdown>\n      ## A & B\n\n      - one\n        - two\n\n      ~text~\n    </s:markdown>';
    const page = await parsed(template, { text: '**bold** <i>\n\n    code' });
    expect(['h2', 'li li', 'p', 'strong', 'pre'].map(page.texts)).toEqual([
      ['A & B'],
      ['two'],
      ['bold <i>'],
      ['bold'],
      ['code'],
    ]);
  });

  test('makes no element of HTML and no link of a script', async () => {
    const text =
      '<script>x()</script> [a](javascript:x()) [b](JAVA&#83;CRIPT:x()) ![c](data:text/html,x) [d](/fine) ~secret~';
    const page = await parsed('<s:markdown>~text~</s:markdown>', { text, secret: 'hidden' });
    expect([page.all('script'), page.all('img'), page.values('a', 'href')]).toEqual([[], [], ['/fine']]);
    expect(page.html).toContain('~secret~');
  });
});

test('<s:theme include> is an include', () => {
  const theme = { 'includes/top.html': 'Top of ~name~' };
  expect(render('<s:theme include="top.html">!', { name: 'it' }, { theme })).toBe('Top of it!');
  expect(() => render('<s:theme>')).toThrow('expected include="header.html"');
});
