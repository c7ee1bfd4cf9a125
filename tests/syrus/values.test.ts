import { expect, test } from 'vitest';
import { render } from './support.ts';

class Product {
  readonly #name = 'Lamp';
  get label() {
    return `A ${this.#name}`;
  }
  getName() {
    return this.#name;
  }
  delete() {
    throw new Error('A template called a method.');
  }
}

const variables = {
  product: new Product(),
  user: { id: 0, name: 'Ann', address: null, note: undefined },
  big: 9223372036854775806n,
  day: new Date('2021-03-21T23:30:00Z'),
  yes: true,
  no: false,
  nothing: null,
  list: [1, 2],
  empty: [],
  map: new Map<unknown, unknown>([
    ['size', 'XL'],
    ['keys', 'k'],
    [7, 'seven'],
  ]),
  ten: '10',
  decimal: '123456789012345678.91',
  template: '~user.name~ <s:include x>',
};

test.each([
  ['~user.id~|~user.address.city~|~user.note~|~nothing~', '0|||'],
  ['~nobody~ ~nobody.name|money~ ~user.nmae~ ~ 5~ ~/a~b', '~nobody~ ~nobody.name|money~ ~user.nmae~ ~ 5~ ~/a~b'],
  [
    '~constructor~ ~user.__proto__~ ~product.constructor.name~',
    '~constructor~ ~user.__proto__~ ~product.constructor.name~',
  ],
  ['~product.name~, ~product.label~, ~product.delete~', 'Lamp, A Lamp, ~product.delete~'],
  ['~list.length~ ~list.1~ ~map.size~ ~map.keys~ ~map.7~ ~list~', '2 2 XL k seven 1, 2'],
  ['~big~ ~big|json~ ~yes~ ~no~', '9223372036854775806 &quot;9223372036854775806&quot; true false'],
  ['~day~ ~day|date~ (~nothing|date~~nothing|money~)', '2021-03-21T23:30:00.000Z Mar 21, 2021 ()'],
  ['~ten|money~ ~decimal|money~', '$10.00 $123,456,789,012,345,678.91'],
  ['~template~ ~template|raw~', '~user.name~ &lt;s:include x&gt; ~user.name~ <s:include x>'],
  ['~product~ ~user~', '[object Product] {&quot;id&quot;:0,&quot;name&quot;:&quot;Ann&quot;,&quot;address&quot;:null}'],
  ['~syrus.uri~ ~syrus.theme_uri~', '/here /themes/default'],
])('%s', (template, expected) => {
  expect(render(template, variables)).toBe(expected);
});

test.each([
  ['~user.id~ == 0', true],
  ["'~user.name~' == 'Ann'", true],
  ['"~user.name~ ~nobody~" == "Ann "', true],
  ['~big~ == 9223372036854775806', true],
  ['~big~ == 9223372036854775807', false],
  ['~ten~ &gt; 9 && ~ten~ &gt;= 10 && ~ten~ < 11 && ~ten~ &lt;= 10', true],
  ['~ten~ > 9', true],
  ['~ten~>=11', false],
  ['~ten~ >= 11', false],
  ["~user.name~ != '>'", true],
  ['~user.name~ == 0', false],
  ["~day~ &gt; '2021-03-21 23:00:00'", true],
  ["~yes~ == 1 && ~no~ == 0 && ~yes~ == true && '~yes~' == 'true'", true],
  ["~nobody~ == '' && ~nobody~ == null && ~nothing~ == null && ~nobody~ == 0", true],
  ['~user.id~ == null', false],
  ['~nobody~ || ~nothing~ || ~no~ || ~empty~ || ~user.id~', false],
  ['~list~', true],
  ['~yes~ || ~no~ && ~no~', true],
  ['!(~yes~ || ~no~) && ~yes~', false],
])('<s:if %s> is %s', (condition, expected) => {
  expect(render(`<s:if ${condition}>true<s:else>false</s:if>`, variables)).toBe(String(expected));
});

test('foreach takes any iterable, and waits only for an asynchronous one', async () => {
  const template = '<s:foreach name="all" item="n">~n~;</s:foreach>';
  async function* later() {
    yield* [1, 2];
  }
  for (const all of [[1, 2], new Set([1, 2]), [1, 2].values(), { a: 1, b: 2 }]) {
    expect(render(template, { all })).toBe('1;2;');
  }
  expect(render(template)).toBe('');
  await expect(render(template, { all: later() })).resolves.toBe('1;2;');
});
