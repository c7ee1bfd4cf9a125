import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Engine } from '../../src/syrus/engine.ts';
import { link } from '../../src/syrus/runtime/link.ts';
import { contextFor, render, views } from './support.ts';

const fixtures = fileURLToPath(new URL('fixtures', import.meta.url));

// Each fixture is a views folder, with the data for html/page.html and the output expected of it.
test.each(readdirSync(fixtures))('fixture %s', (name) => {
  const read = (file: string) => readFileSync(join(fixtures, name, file), 'utf8');
  const lines = (html: unknown) =>
    String(html)
      .trim()
      .split(/\s*\n\s*/);
  const engine = new Engine({
    viewsDirectory: join(fixtures, name),
    tagClasses: [],
    report: (error) => expect.fail(error.message),
  });
  expect(lines(engine.page('page')(contextFor(JSON.parse(read('data.json')))))).toEqual(lines(read('output.html')));
});

test.each([
  ['<s:page_title>|', '<!-- <h1>0</h1> --><h1>1</h1><h1>2</h1>', '<h1>1</h1>|<!-- <h1>0</h1> --><h1>2</h1>'],
  ['<s:page_title>|', '<s:if !~a~><h1>1</h1>x<s:else><h1>2</h1>y</s:if>', '<h1>2</h1>|y'],
  ['<s:page_title>|', 'x', '<h1>Assigned</h1>|x'],
  ['<h2><s:page_title></h2>', '<h1>~a~</h1>x', '<h2>&lt;A&gt;</h2>x'],
  ['<title><s:page_title textonly="1"></title>', '<h1>1</h1>', '<title>1</title><h1>1</h1>'],
  ['<s:yield side>none</s:yield>|', 'x', 'none|x'],
  ['<s:yield side>|', '<s:if !~a~><s:var side>1</s:var></s:if><s:var side>2</s:var>x', '2|x'],
  ['unused', '<s:layout none><h1>1</h1>', '<h1>1</h1>'],
])('the layout %s around %s', (layout, view, expected) => {
  const theme = { 'layouts/default.html': `${layout}<s:page_contents>` };
  expect(render(view, { a: '<A>', page_title: 'Assigned' }, { theme })).toBe(expected);
});

test('files saved on Windows read like clean ones', () => {
  const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  const theme = { 'tags.txt': utf16('[[t]]\r\n@default(a=é)\r\n~a~\r\n') };
  expect(views(utf16('<s:t>\r\n'), { theme }).render()).toBe('é\n');
});

test('a page is compiled once', () => {
  const page = views('old');
  page.render();
  writeFileSync(join(page.viewsDirectory, 'html/page.html'), 'new');
  expect(page.render()).toBe('old');
});

test('compiled source runs without its engine', () => {
  const source = views('Hello ~name~').engine.compile('page', 'default');
  expect(link(source, () => {})(contextFor({ name: 'Ann' }))).toBe('Hello Ann');
});
