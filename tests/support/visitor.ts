/** Keeps cookies and names its origin, as a browser does. */
export class Visitor {
  readonly cookies = new Map<string, string>();

  constructor(public url: string) {}

  async fetch(path: string, form?: Record<string, string> | string[][]) {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(this.url + path, {
      redirect: 'manual',
      headers: { accept: 'text/html', ...(cookie && { cookie }), ...(form && { origin: this.url }) },
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
    });
    for (const header of response.headers.getSetCookie()) {
      const [name, value] = header.split(';')[0].split('=');
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return response;
  }

  async text(...args: Parameters<Visitor['fetch']>) {
    return (await this.fetch(...args)).text();
  }
}
