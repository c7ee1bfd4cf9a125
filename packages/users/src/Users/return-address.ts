const HOME = '/';
const THIS_SITE = 'http://site.invalid';

/** The address if it is a path on this site, as a browser would read it, and otherwise the home page. */
export function localAddress(address: string | undefined): string {
  if (!address?.startsWith('/') || !URL.canParse(address, THIS_SITE)) return HOME;
  const { origin, pathname, search } = new URL(address, THIS_SITE);
  return origin === THIS_SITE && !pathname.startsWith('//') ? pathname + search : HOME;
}
