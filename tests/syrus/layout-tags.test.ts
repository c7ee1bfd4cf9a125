import fc from 'fast-check';
import { parse } from 'parse5';
import { expect, test } from 'vitest';
import { attribute, descendants, parsed } from './parsed.ts';
import { contextFor, views } from './support.ts';

test('a button is a link, a submit button or the opener of a modal', async () => {
  const page = await parsed(`
    <s:button href="/a" label="Link" variant="secondary" size="sm" class="mine" target="_blank">
    <s:button name="do" value="save">
    <s:button modal="terms"><b>Terms</b></s:button>`);
  expect(page.texts('.button')).toEqual(['Link', 'Submit', 'Terms']);
  expect(page.values('a', 'class')).toEqual(['button button-secondary button-sm mine']);
  expect(page.values('a', 'target')).toEqual(['_blank']);
  expect(page.values('button', 'type')).toEqual(['submit', 'button']);
  expect(page.values('button', 'value')).toEqual(['save', undefined]);
  expect(page.values('button', 'commandfor')).toEqual([undefined, 'terms']);
});

test("a page's variables do not stand in for attributes that were left out", async () => {
  const template = `<s:box><s:box_header>A</s:box_header><s:input_box><s:button_group><s:button></s:button_group>
    </s:input_box><s:box_footer>B</s:box_footer></s:box><s:modal>C</s:modal><s:callout>D</s:callout>`;
  const names = 'id class title label href modal type variant size confirm close_label attributes contents'.split(' ');
  const variables = Object.fromEntries(names.map((name) => [name, 'leaked']));
  expect((await parsed(template, variables)).html).toBe((await parsed(template)).html);
});

test('no merged value changes the structure of a button, box, modal, callout or title', () => {
  const { engine } = views(
    `<h1>~v~</h1>
    <s:callouts><s:callout type="~v~">~v~</s:callout>
    <s:box class="~v~" id="~v~">
      <s:box_header title="~v~" class="~v~">~v~</s:box_header>
      <s:input_box class="~v~" title="~v~">~v~</s:input_box>
      <s:button_group class="~v~">
        <s:button href="~v~" label="~v~" variant="x~v~" size="x~v~" confirm="x~v~">
        <s:button modal="~v~" name="~v~" value="~v~">~v~</s:button>
        <s:button type="~v~" class="~v~">
      </s:button_group>
      <s:box_footer class="~v~">~v~</s:box_footer>
    </s:box>
    <s:modal id="~v~" title="~v~" close_label="~v~" class="~v~">~v~</s:modal>`,
    { theme: { 'layouts/default.html': '<title><s:page_title textonly="1"></title><s:page_title><s:page_contents>' } },
  );
  const elementsFor = (v: string) => {
    const html = engine.page('page')({ ...contextFor({ v }), callouts: [{ type: v, message: v }] });
    return descendants(parse(html as string));
  };
  const structure = (elements) =>
    elements.map(({ parentNode, tagName, attrs }) => [parentNode.nodeName, tagName, attrs.map(({ name }) => name)]);
  const expected = structure(elementsFor('plain'));
  const pieces = ['"', "'", '<', '>', ' ', '=', '&', '<b>', '</title>', '<!--', '~v~', '<s:box>', 'javascript:', 'a'];

  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 }), (value) => {
      const elements = elementsFor(value);
      expect(structure(elements)).toEqual(expected);
      for (const element of elements) expect(attribute(element, 'href') ?? '').not.toMatch(/^\s*javascript:/);
    }),
  );
});
