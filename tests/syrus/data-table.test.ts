import { describe, expect, test } from 'vitest';
import { link } from '../../src/syrus/runtime/link.ts';
import { attribute, parsed, select } from './parsed.ts';
import { contextFor, render, views } from './support.ts';

const HEAD =
  '<thead><tr><th has_sort="1">Full Name</th><th has_sort="1" alias="total">Amount</th><th>Manage</th></tr></thead>';
const BODY = '<tbody><tr><td>Ann</td><td>5</td><td>Edit</td></tr></tbody>';
const table = (attributes = '', inside = HEAD + BODY) => `<s:data_table ${attributes}>${inside}</s:data_table>`;

describe('a data table', () => {
  test('has a search row, headers, buttons and pages', async () => {
    const buttons = '<s:button_group><s:button href="#" label="Delete Checked Rows"></s:button_group>';
    const page = await parsed(
      table('has_search="1" total_rows="384" current_page="3" rows_per_page="25"', buttons + HEAD + BODY),
    );
    expect(page.values('table', 'id')).toEqual(['tblMain']);
    expect(page.values('thead tr', 'class')).toEqual(['data-table-search', undefined]);
    expect(page.values('thead input', 'placeholder')).toEqual(['Search']);
    expect(page.values('thead td', 'colspan')).toEqual(['3']);
    expect(page.values('tfoot td', 'colspan')).toEqual(['3']);
    expect(page.texts('th')).toEqual(['Full Name', 'Amount', 'Manage']);
    expect(page.texts('tfoot .data-table-buttons')).toEqual(['Delete Checked Rows']);
    expect(page.texts('tfoot .pagination-summary')).toEqual(['51 - 75 of 384']);
    expect(page.html.match(/Delete Checked/g)).toHaveLength(1);
    expect(page.html).not.toMatch(/has_s|alias|total_rows|~/);
  });

  test('is a plain table unless asked for more, and passes other attributes on', async () => {
    const page = await parsed(
      table('id="orders" class="wide" data-kind="x" has_search="0"', `<caption>C</caption>${HEAD}`),
    );
    expect(page.all('table')[0].attrs.map(({ value }) => value)).toEqual(['orders', 'data-table wide', 'x']);
    expect([...page.all('tfoot'), ...page.all('input'), ...page.all('form')]).toEqual([]);
    expect(page.texts('table caption')).toEqual(['C']);
  });

  test('keeps the query in its links, and starts again at page 1 after a sort or search', async () => {
    const query = 'tag=a&tag=b%26c&page=2&sort_col=total&sort_dir=desc&search=l%22a+mp';
    const page = await parsed(table('has_search total_rows="60" current_page="2"'), {}, { query });
    expect(page.values('th a', 'href')).toEqual(
      ['full_name&sort_dir=asc', 'full_name&sort_dir=desc', 'total&sort_dir=asc', 'total&sort_dir=desc'].map(
        (sort) => `?tag=a&tag=b%26c&search=l%22a+mp&sort_col=${sort}&page=1`,
      ),
    );
    expect(page.values('th', 'aria-sort')).toEqual([undefined, 'descending', undefined]);
    expect(page.values('.pagination-next a', 'href')).toEqual([
      '?tag=a&tag=b%26c&sort_col=total&sort_dir=desc&search=l%22a+mp&page=3',
    ]);
    expect(page.values('thead input', 'value')).toEqual(['l"a mp']);
    expect(page.values('form input', 'name')).toEqual(['tag', 'tag', 'sort_col', 'sort_dir']);
    expect(page.values('form input', 'value')).toEqual(['a', 'b&c', 'total', 'desc']);
  });

  test('builds on the addresses that it is given', async () => {
    const hrefs = 'pgn_href="/o/~who~?x=1&y=~who~#list" sort_href="/sorted" search_href="/find?x=2"';
    const page = await parsed(table(`has_search total_rows="30" ${hrefs}`), { who: 'a&b/c' }, { query: 'x=0&z=9' });
    expect(page.values('.pagination-next a', 'href')).toEqual(['/o/a%26b%2Fc?x=1&y=a%26b%2Fc&z=9&page=2#list']);
    expect(page.values('th a', 'href')[0]).toBe('/sorted?x=0&z=9&sort_col=full_name&sort_dir=asc&page=1');
    expect(page.values('form', 'action')).toEqual(['/find']);
    expect(page.values('form input', 'value')).toEqual(['2', '9']);
  });

  test("calls the author's scripts, but never a merged one", async () => {
    const hrefs = `pgn_href="javascript:go(~page~)" sort_href="javascript:by('~sort_col~', '~sort_dir~')" search_href="javascript:find()"`;
    const page = await parsed(table(`has_search total_rows="30" ${hrefs}`));
    expect(page.values('.pagination-next a', 'href')).toEqual(['javascript:go(2)']);
    expect(page.values('th a', 'href')[3]).toBe("javascript:by('total', 'desc')");
    expect(page.values('form', 'action')).toEqual(['javascript:find()']);
    const merged = await parsed(table('has_search total_rows="30" pgn_href="~u~" sort_href="~u~" search_href="~u~"'), {
      u: 'javascript:x()',
    });
    expect(merged.html).not.toContain('javascript');
  });

  test('believes the result of paginate() over the query', async () => {
    const result = { rows: [], total: 41, page: 5, perPage: 10, sortCol: 'full_name', sortDir: 'asc', search: '' };
    const page = await parsed(
      table('data="~result~" has_search'),
      { result },
      { query: 'page=99&sort_col=total&search=x' },
    );
    expect(page.texts('.pagination-summary')).toEqual(['41 - 41 of 41']);
    expect(page.values('th', 'aria-sort')).toEqual(['ascending', undefined, undefined]);
    expect(page.values('thead input', 'value')).toEqual(['']);
    expect(() => render(table('data="~rows~"'), { rows: [] })).toThrow(/<s:data_table> failed: .*paginate\(\)/);
  });

  test('takes headers from loops and conditions', async () => {
    const head = `<THEAD><tr><th colspan="4">Group</th></tr><!-- <tr><th has_sort="1">Old</th></tr> --><tr>
      <s:foreach name="columns" item="c"><th has_sort="~c.sorts~" alias="~c.alias~" title='a > ~c.name~'>~c.name~</th></s:foreach>
      <s:if ~admin~><th has_sort=1><b>Größe</b> (cm)</th><s:else><th>None</th></s:if><th has_sort>Last</tr></THEAD>`;
    const columns = [
      { name: 'A & B', sorts: true, alias: null },
      { name: 'C', sorts: false, alias: 'c' },
    ];
    const page = await parsed(table('has_search', head), { columns, admin: true });
    const sorts = page.values('.sort-asc', 'href').map((href) => new URLSearchParams(href).get('sort_col'));
    expect(sorts).toEqual(['a_b', 'größe_cm', 'last']);
    expect(page.values('th', 'scope')).toEqual([undefined, 'col', 'col', 'col', 'col']);
    expect(page.values('th', 'title')[1]).toBe('a > A & B');
    expect(page.values('thead td', 'colspan')).toEqual(['4']);
  });

  test('finds a head and buttons inside conditions', async () => {
    const inside = `<s:if ~full~>${HEAD}<s:button_group>Go</s:button_group><s:else><thead><tr><th has_sort>One</th></tr></thead></s:if>${BODY}`;
    const full = await parsed(table('has_search', inside), { full: true });
    expect([full.values('thead td', 'colspan'), full.texts('tfoot')]).toEqual([['3'], ['Go']]);
    const brief = await parsed(table('has_search', inside), { full: false });
    expect([brief.values('thead td', 'colspan'), brief.texts('tfoot'), brief.all('th a').length]).toEqual([
      ['1'],
      [],
      2,
    ]);
  });

  test('refuses a header that it cannot make sortable', () => {
    const head = '<thead><tr><th <s:if ~x~>has_sort="1"</s:if>>A</th></tr></thead>';
    expect(() => render(table('', head))).toThrow(/Found has_sort, expected it in a whole <th>/);
  });

  test('can be searched without a head, and leaves the head of a plain inner table alone', async () => {
    const page = await parsed(
      table('has_search', '<tbody><tr><td><table><thead><tr><th>In</th></tr></thead></table></td></tr></tbody>'),
    );
    expect(page.all('.data-table-search')).toHaveLength(1);
    expect(page.all('tbody .data-table-search')).toEqual([]);
    expect(page.values('th', 'scope')).toEqual([undefined]);
  });

  test('nests, each table with its own id, parameters and footer', async () => {
    const inner = table(
      'prefix="in_" total_rows="~n~"',
      '<s:button_group>Inner</s:button_group><thead><tr><th has_sort>X</th></tr></thead>',
    );
    const rows = `<tbody><s:foreach name="list" item="n"><tr><td>${inner}<s:button_group>Row</s:button_group></td></tr></s:foreach></tbody>`;
    const page = await parsed(
      table('', `${HEAD}${rows}<s:button_group>Outer</s:button_group>`),
      { list: [1, 26] },
      { query: 'page=4' },
    );
    expect(page.values('table', 'id')).toEqual(['tblMain', 'tblMain-2', 'tblMain-3']);
    expect(page.texts('.data-table-buttons')).toEqual(['Inner', 'Inner', 'Outer']);
    expect(page.values('tfoot td', 'colspan')).toEqual(['1', '1', '3']);
    expect(page.values('.pagination-next a', 'href')).toEqual(['?page=4&in_page=2']);
    expect(page.texts('tbody')[0].match(/Row/g)).toHaveLength(2);
  });

  test('inside a form, posts its rows and searches with a form of its own', async () => {
    const inside = `${HEAD}<tbody><tr><td><input type="checkbox" name="ids[]"></td></tr></tbody><s:button_group><button name="delete">Delete</button></s:button_group>`;
    const page = await parsed(`<body><s:form>${table('has_search', inside)}</s:form></body>`);
    const [post, search] = page.all('form');
    const owners = [...select(post, 'table input'), ...select(post, 'button')].map((field) => attribute(field, 'form'));
    expect(owners).toEqual(['tblMain-search', undefined, 'tblMain-search', undefined]);
    expect([attribute(search, 'id'), search.parentNode.nodeName]).toEqual(['tblMain-search', 'body']);
  });

  test("uses a theme's own entries", async () => {
    const tags =
      '[[data_table.th]]\n<th>~name~:~col_alias~</th>\n[[data_table.footer]]\n<tfoot><tr><td>~total_columns~ wide</td></tr></tfoot>';
    const page = await parsed(table(), {}, { tags });
    expect(page.texts('th')).toEqual(['Full Name:full_name', 'Amount:total', 'Manage:manage']);
    expect(page.texts('tfoot')).toEqual(['3 wide']);
  });

  test('works in the body of a tag class', async () => {
    const classes = { card: (_html, e) => `<section>${e.getBody()}</section>` };
    const page = await parsed(`<s:card>${table('has_search total_rows="3"')}</s:card>`, {}, { classes });
    expect([page.all('section th a').length, page.all('form').length]).toEqual([4, 1]);
  });

  test('renders 10,000 rows from stored source, without waiting', () => {
    const rows = '<tbody><s:foreach name="rows" item="row"><tr><td>~row~</td></tr></s:foreach></tbody>';
    const source = views(table('has_search total_rows="10000"', HEAD + rows)).engine.compile('page', 'default');
    const html = link(source, () => {})(contextFor({ rows: Array.from({ length: 10_000 }, (_, index) => index) }));
    expect((html as string).match(/<tr><td>\d+</g)).toHaveLength(10_000);
  });
});

describe('pagination', () => {
  test.each([
    ['total_rows="384" current_page="3"', '51 - 75 of 384', '‹ 1 2 3 4 5 6 7 8 9 10 › »'],
    ['total_rows="384" current_page="8" max_items="3"', '176 - 200 of 384', '« ‹ 7 8 9 › »'],
    ['total_rows="384" current_page="1e99" max_items="2"', '376 - 384 of 384', '« ‹ 15 16'],
    ['total_rows="30" current_page="-4" rows_per_page="0" max_items="x"', '1 - 25 of 30', '1 2 ›'],
    ['total_rows="30" current_page="two" rows_per_page="30"', '1 - 30 of 30', ''],
    ['total_rows="0" current_page="7"', 'No results', ''],
  ])('%s shows %s', async (attributes, summary, links) => {
    const page = await parsed(`<s:pagination ${attributes}>`);
    expect([page.texts('.pagination-summary')[0], page.texts('a').join(' ')]).toEqual([summary, links]);
  });

  test('marks the current page, and links to its href', async () => {
    const page = await parsed('<s:pagination total_rows="~n~" current_page="2" href="/all">', { n: 26n });
    expect(page.values('a', 'href')).toEqual(['/all?page=1', '/all?page=1', '/all?page=2']);
    expect(page.values('a', 'aria-current')).toEqual([undefined, undefined, 'page']);
  });
});
