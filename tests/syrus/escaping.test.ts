import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import { describe, expect, test } from 'vitest';
import { html } from '../../src/syrus/html.ts';
import { render, views } from './support.ts';

const PIECES = [
  '<',
  '>',
  '"',
  "'",
  '`',
  '&',
  ' ',
  '\t',
  '\n',
  '=',
  '/',
  '\\',
  '-',
  '-->',
  '*/',
  '$',
  '{',
  '%27',
  '&lt;',
  '\u2028',
];
const WORDS = ['</script>', '</style>', '</title>', '<!--', '<script>', 'onclick', '~x~', '<s:include x>', 'a', 'é'];
const hostile = fc.array(fc.constantFrom(...PIECES, ...WORDS), { maxLength: 8 }).map((pieces) => pieces.join(''));

const setup = {
  tags: '[[link]]\n<a href="~to~" title=~to~ id="z">~contents~</a>\n[[wrap]]\n<p title="~a~">~contents~</p>',
  classes: { wrap: (text: string) => text.replaceAll('~x~', '<hr>') },
};

function first(markup: unknown) {
  return parseFragment(String(markup)).childNodes[0] as Html.Element;
}

const textOf = (element: Html.Element) => element.childNodes.map((node) => (node as Html.TextNode).value).join('');
const attributeOf = (element: Html.Element) => element.attrs[0].value;

function shape(node: Html.Node): unknown {
  const children = 'childNodes' in node ? node.childNodes.filter((child) => child.nodeName !== '#text') : [];
  return [node.nodeName, 'attrs' in node ? node.attrs.map(({ name }) => name) : [], children.map(shape)];
}

describe('no value changes the structure of the page', () => {
  test.each([
    '<p>~v~ <~v~ b</p>',
    '<!-- ~v~ --><!--~v~>--><p>',
    `<p title="~v~" lang='~v~' id=~v~ class=a~v~>`,
    '<title>~v~</title><textarea>~v~</textarea><p>',
    '<script>a = ~v~; b = "~v~"; c = ~v|json~ // ~v~\n</script><p>',
    '<style>p { color: ~v~ }</style><p style="color: ~v~">',
    '<a href="~v~" onclick="f(~v~)"></a><a href=/a/~v~?b=~v~ id=c></a>',
    '<s:link to="~v~">~v~</s:link><s:wrap a="~v~">~v~</s:wrap>',
  ])('%s', (template) => {
    const page = views(template, setup);
    const shapeWith = (v: string) => shape(parseFragment(String(page.render({ v }))));
    fc.assert(fc.property(hostile, (v) => void expect(shapeWith(v)).toEqual(shapeWith('1'))));
  });
});

describe('a value arrives as it was', () => {
  const run = (script: string) => runInNewContext(script, { f: (value: unknown) => value });
  const runScript = (element: Html.Element) => run(textOf(element));
  const runHandler = (element: Html.Element) => run(attributeOf(element));
  const address = (element: Html.Element) => new URL(attributeOf(element), 'https://site.test');

  test.each<[string, (element: Html.Element) => unknown]>([
    ['<p>~v~</p>', textOf],
    ['<title>~v~</title>', textOf],
    ['<s:wrap a="">~v~</s:wrap>', textOf],
    ['<p title="~v~">', attributeOf],
    ['<p title=~v~ id=a>', attributeOf],
    ['<script>f(~v~)</script>', runScript],
    ['<script>f(~v|json~)</script>', runScript],
    [`<script>/['"/]/.test(1 / 2); /* ' */ // "\nf('~v~')</script>`, runScript],
    ['<script>f(`~v~`)</script>', runScript],
    [`<script>f(\`\${{ a: ~v~ }.a}\`)</script>`, runScript],
    ['<script>JSON.parse("~v|json~")</script>', runScript],
    [`<p onclick="f('~v~')">`, runHandler],
    ['<p onclick="f(&quot;~v~&quot;)">', runHandler],
    ['<p onclick="f(~v~)">', runHandler],
    [`<a href="javascript:f('~v~')">`, (element) => run(decodeURIComponent(attributeOf(element).slice(11)))],
    ['<a href="/a/~v~">', (element) => decodeURIComponent(address(element).pathname.split('/')[2])],
    ['<a href="/a?q=~v~&b=1">', (element) => address(element).searchParams.get('q')],
    ['<iframe srcdoc="<p>~v~</p>">', (element) => textOf(first(attributeOf(element)))],
  ])('%s', (template, read) => {
    const page = views(template, setup);
    fc.assert(fc.property(hostile, (v) => void expect(read(first(page.render({ v })))).toBe(v)));
  });
});

describe('a javascript: URL cut in two anywhere is harmless', () => {
  const url = fc.constantFrom(
    'javascript:f()',
    ' JaVa\tScRiPt:f()',
    '\u0001javascript\n:f()',
    'data:text/html,x',
    'javascript',
  );
  const viaTemplate = (template: string) => (a: string, b: string) => render(template, { a, b }, setup);

  test.each<[string, (a: string, b: string) => unknown]>([
    ['two values', viaTemplate('<a href="~a~~b~">')],
    ['a typed colon', viaTemplate('<a href=" ~a~~b~://host">')],
    ['a condition', viaTemplate('<a href="<s:if ~a~>~a~</s:if>~b~">')],
    ["a tag's attribute", viaTemplate('<s:link to="~a~~b~">')],
    ['a typed ampersand', (a, b) => render('<a href="~a~&~b~">', { a: a + b, b: 'colon;f()' })],
    ['an ampersand in the html literal', (a, b) => html`<a href="${a}${b}&${'colon;f()'}">`],
    ['the html literal', (a, b) => html`<a href="${a}${b}:x">`],
  ])('%s', (_, link) => {
    fc.assert(
      fc.property(url, fc.nat(15), (text, cut) => {
        const href = attributeOf(first(link(text.slice(0, cut), text.slice(cut))));
        const protocol = URL.canParse(href) ? new URL(href).protocol : 'relative';
        expect(protocol).not.toMatch(/^(?:javascript|data):/);
      }),
      { numRuns: 60 },
    );
  });
});

test.each([
  ['<a href="~v~">', 'https://a.test/b?c=1&d=2', '<a href="https://a.test/b?c=1&amp;d=2">'],
  ['<a href="mailto:~v~">', 'a+b@c.test?cc=x', '<a href="mailto:a+b@c.test%3Fcc%3Dx">'],
  ['<a href="/f/~v|path~">', 'a b/c.png', '<a href="/f/a%20b/c.png">'],
  ['<img src="~v~">', 'data:image/png;base64,AA==', '<img src="data:image/png;base64,AA==">'],
  ['<option ~v~>', 'selected', '<option selected>'],
  ['<p ~v~="f()">', 'onclick', '<p ="f()">'],
  ['<h~v~>', 2, '<h2>'],
  [`<p onclick="f('&~v~')">`, '#39;', `<p onclick="f('&amp;#39;')">`],
  ['<script>"</~v~>"</script>', 'script', '<script>"</\\u0073cript>"</script>'],
  ['<p style="color: ~v~">', 'rgb(1, 2, 3)', '<p style="color: rgb(1, 2, 3)">'],
  ['<p style="color: ~v~">', 'red;a:b', '<p style="color: red\\3b a\\3a b">'],
  ['<script>n = ~v~</script>', 5, '<script>n = 5</script>'],
  ['<script>/^~v~$/</script>', 'a.b', '<script>/^a\\u002eb$/</script>'],
  ['<script type="text/template">~v~</script>', '<b>', '<script type="text/template">&lt;b&gt;</script>'],
  ['<input<s:if ~v~> checked</s:if> value="~v~">', '"', '<input checked value="&quot;">'],
])('%s with %j', (template, v, expected) => {
  expect(render(template, { v })).toBe(expected);
});

test('the html literal escapes for each place, and html.raw does not', () => {
  const value = 'a & <b>';
  expect(html`<a href="?q=${value}" id=${''} >${value}${html.raw('<hr>')}${null}</a>`).toBe(
    '<a href="?q=a%20%26%20%3Cb%3E" id="" >a &amp; &lt;b&gt;<hr></a>',
  );
});
