import { URL_ATTRIBUTE } from './html-state.ts';

const ACTIVE_SCHEMES = ['javascript', 'vbscript', 'data'];
const RASTER_IMAGE = /^data:image\/(?:png|gif|jpe?g|webp|avif)[;,]/i;

/** The end of an active scheme counts too, since an earlier value may have supplied its beginning. */
export function isHarmlessUrl(url: string): boolean {
  const scheme = /^ *([a-z]*):/i.exec(url)?.[1]?.toLowerCase();
  return scheme === undefined || RASTER_IMAGE.test(url) || !ACTIVE_SCHEMES.some((active) => active.endsWith(scheme));
}

/** Runs before the colon of `href="~scheme~://…"`, where no single value shows the whole scheme. */
export function defuseScheme(html: string): string {
  const end = html.slice(-16).toLowerCase();
  return ACTIVE_SCHEMES.some((active) => end.endsWith(active)) ? `${html}-blocked` : html;
}

/** Whether a value may name an attribute: `selected` may, `onclick` may not. */
export function isHarmlessName(name: string): boolean {
  return /^(?!on|style$|srcdoc$)[\w-]*$/i.test(name) && !URL_ATTRIBUTE.test(name.toLowerCase());
}
