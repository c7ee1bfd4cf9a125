import { beforeAll, expect, it } from 'vitest';
import { accessibilityViolations, describeInBrowser, PHONE } from '../support/browser.ts';
import { type TestServer, TestSite } from '../support/site.ts';

const EVERY_FIELD = `<h1>Product</h1>
<s:form>
  <s:form_table>
    <s:ft_separator label="Details">
    <s:ft_hidden name="id" value="~row.id~">
    <s:ft_label name="created_at" value="9 March 2024">
    <s:ft_textbox name="name" value="~row.name~" required help="As shoppers see it.">
    <s:ft_textbox name="secret" type="password">
    <s:ft_textbox name="weight" type="number" value="~row.weight~">
    <s:ft_textbox name="city" options="Oslo,Lima">
    <s:ft_textarea name="notes" value="~row.notes~">
    <s:ft_select name="category" options="~categories~" value="~row.category~">
    <s:ft_select name="sizes" options="S,M,L" value="S,L" multiple>
    <s:ft_boolean name="is_active" value="~row.is_active~">
    <s:ft_checkbox name="tags" options="new,sale" value="sale">
    <s:ft_radio name="shipping" options="Post,Courier" value="Post">
    <s:ft_checkbox name="is_featured" label="Show on the home page" checked>
    <s:ft_seperator label="Sale">
    <s:ft_amount name="price" value="~row.price~">
    <s:ft_phone name="phone">
    <s:ft_date_selector name="starts" value="~row.starts~" add_time>
    <s:ft_date_selector name="day" value="~row.starts~">
    <s:ft_time_selector name="opens" value="09:30:00">
    <s:ft_date_interval_selector name="renewal" value="M1">
    <s:ft_twocol label="Range"><s:textbox name="from" width="6rem"> to <s:textbox name="to" width="6rem"></s:ft_twocol>
    <s:ft_separator>
    <s:ft_onecol>Changes show at once.</s:ft_onecol>
    <s:ft_submit label="Save" has_reset><a href="/">Cancel</a></s:ft_submit>
  </s:form_table>
</s:form>`;

const VIEW_CLASS = `
  import type { App, Form } from 'apex-ts';
  import { z } from 'zod';
  const never = z.never('That will not do.');
  export default class Product {
    async post(app: App, form: Form) {
      if (app.post('name') === 'Bad') await form.validate(z.object({ name: never, tags: never, price: never, stock: never }));
      return Response.json(app.getAllPost());
    }
    render() {
      const starts = new Date('2024-03-09T22:05:07Z');
      const row = { id: 9007199254740993n, name: '"A" & <B>', weight: 1.25, notes: '\\nTwo', category: 2, is_active: true, price: 4.5, starts };
      return { row, categories: new Map([[1, 'Garden'], [2, 'Kitchen']]) };
    }
  }`;

const UNTOUCHED = {
  id: '9007199254740993',
  name: '"A" & <B>',
  secret: '',
  weight: '1.25',
  city: '',
  notes: '\r\nTwo',
  category: '2',
  sizes: ['S', 'L'],
  is_active: '1',
  tags: ['sale'],
  shipping: 'Post',
  is_featured: '1',
  price: '4.50',
  phone: '',
  starts: '2024-03-09T22:05:07',
  day: '2024-03-09',
  opens: '09:30',
  renewal_length: '1',
  renewal_period: 'M',
  from: '',
  to: '',
};

describeInBrowser('a form of every field', (open) => {
  let server: TestServer;

  beforeAll(async () => {
    const site = await TestSite.create({ 'views/html/product.html': EVERY_FIELD, 'views/ts/product.ts': VIEW_CLASS });
    server = await site.link('zod').serve();
  });

  it('posts the values of its row and the changes to them, through a refusal, without JavaScript', async () => {
    const page = await open(`${server.url}/product`, { javaScriptEnabled: false, timezoneId: 'Asia/Tokyo' });
    expect(await page.getByLabel('Name').inputValue()).toBe(UNTOUCHED.name);
    await page.getByLabel('Name').fill('Bad');
    await page.getByLabel('Secret').fill('hunter2');
    await page.getByLabel('Category').selectOption('Garden');
    await page.getByLabel('Show on the home page').uncheck();
    await page.getByRole('radiogroup', { name: 'Is Active' }).getByLabel('No').check();
    await page.getByRole('button', { name: 'Save' }).click();

    expect(await page.getByRole('alert').textContent()).toBe('Stock: That will not do.');
    await page.getByLabel('Name').fill('Good');
    await page.getByRole('button', { name: 'Save' }).click();
    const { is_featured: _unticked, ...kept } = UNTOUCHED;
    const posted = JSON.parse(await page.locator('pre').innerText());
    expect(posted).toEqual({ ...kept, name: 'Good', category: '1', is_active: '0' });
  });

  it.each([
    ['dark', { width: 1280, height: 900 }],
    ['light', PHONE],
  ] as const)('is accessible and fits with its messages, in %s at %o', async (colorScheme, viewport) => {
    const page = await open(`${server.url}/product`, { colorScheme, viewport });
    await page.getByLabel('Name').fill('Bad');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByRole('alert').waitFor();
    await page.waitForLoadState();
    expect(await accessibilityViolations(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(viewport.width);
  });
});
