import { expect } from 'vitest';
import type { TestSite } from '../support/site.ts';

const MARK = /«(\w+)»/;

export async function findingsOf(site: TestSite) {
  const { code, stdout, stderr } = await site.apex('check', '--json');
  expect(stdout, stderr).toMatch(/^\[/);
  const findings: Record<string, string>[] = JSON.parse(stdout);
  expect(code).toBe(findings.length > 0 ? 1 : 0);
  return findings;
}

/** Writes files in which `«CODE»` stands just before each mistake, and expects those findings and no others. */
export async function expectMarked(site: TestSite, files: Record<string, string>) {
  const expected: string[] = [];
  for (const [file, marked] of Object.entries(files)) {
    let text = marked;
    for (let mark = MARK.exec(text); mark; mark = MARK.exec(text)) {
      const lines = text.slice(0, mark.index).split('\n');
      expected.push(`${file}:${lines.length}:${lines.at(-1).length + 1} ${mark[1]}`);
      text = text.replace(MARK, '');
    }
    site.write({ [file]: text });
  }
  const findings = await findingsOf(site);
  const found = findings.map(({ file, line, column, code }) => `${file}:${line}:${column} ${code}`);
  expect(found.sort(), findings.map(({ file, message }) => `${file}: ${message}`).join('\n')).toEqual(expected.sort());
  return findings.map(({ message, suggestion }) => `${message} ${suggestion}`).join('\n');
}
