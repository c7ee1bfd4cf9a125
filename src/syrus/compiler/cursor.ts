import { advance, type HtmlState, IN_TEXT } from '../escaping/html-state.ts';
import { type EscaperName, placeValue } from '../escaping/placement.ts';

/** Every state that the HTML may be in at some point of a page. After an `<s:if>` there can be several. */
export class Cursor {
  static readonly start = new Cursor([IN_TEXT]);
  readonly states: readonly HtmlState[];

  constructor(states: readonly HtmlState[]) {
    this.states =
      states.length === 1 ? states : [...new Map(states.map((state) => [JSON.stringify(state), state])).values()];
  }

  after(html: string): Cursor {
    return new Cursor(this.states.map((state) => advance(state, html)));
  }

  or(other: Cursor): Cursor {
    return new Cursor([...this.states, ...other.states]);
  }

  /** The escapers that suit every state, if there are such, and the cursor after the value. */
  place(): { escapers: readonly EscaperName[]; next: Cursor } | undefined {
    const placements = this.states.flatMap((state) => placeValue(state) ?? []);
    if (placements.length < this.states.length) return undefined;
    const chains = placements.map(({ escapers }) => escapers);
    const escapers = agreed(chains) ?? agreed(chains.map(strictestForUrls));
    return escapers && { escapers, next: new Cursor(placements.map(({ next }) => next)) };
  }
}

function agreed(chains: readonly (readonly EscaperName[])[]): readonly EscaperName[] | undefined {
  return new Set(chains.map(String)).size === 1 ? chains[0] : undefined;
}

/** A component is safe in every part of a URL, so it settles a disagreement between parts. */
function strictestForUrls(chain: readonly EscaperName[]): EscaperName[] {
  return chain.map((name) => (name.startsWith('escapeUrl') ? 'escapeUrlComponent' : name));
}
