import { decodeHTML } from 'entities/decode';

export function textOnly(html: string): string {
  return decodeHTML(html.replace(/<\/?[a-z!](?:"[^"]*"|'[^']*'|[^"'>])*>/gi, ''))
    .replace(/\s+/g, ' ')
    .trim();
}
