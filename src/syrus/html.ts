import { ApexError } from '../support/errors.ts';
import * as escapers from './escaping/escapers.ts';
import { advance, IN_TEXT } from './escaping/html-state.ts';
import { closeAmpersand, type EscaperName, isInMergedScheme, placeValue } from './escaping/placement.ts';
import { shield } from './escaping/shield.ts';
import { defuseScheme } from './escaping/vetting.ts';

class RawHtml {
  readonly html: string;

  constructor(html: string) {
    this.html = html;
  }
}

/** A value's place in a literal, and the text that follows it. */
interface Slot {
  readonly escapers: readonly EscaperName[];
  /** What stands for an empty value, which must not let an unquoted attribute swallow the next one. */
  readonly empty: string;
  /** The rest of a URL scheme that the value began, if `text` starts with its colon. */
  readonly schemeEnd: string | undefined;
  readonly text: string;
}

interface Plan {
  readonly start: string;
  readonly slots: readonly Slot[];
}

const ESCAPERS = { ...escapers };
const plans = new WeakMap<TemplateStringsArray, Plan>();

/** A template literal that escapes each value for the place where it lands, as templates do. */
export function html(strings: TemplateStringsArray, ...values: unknown[]): string {
  const { start, slots } = plans.get(strings) ?? makePlan(strings);
  let output = start;
  for (const [index, slot] of slots.entries()) {
    output += write(values[index], slot) || slot.empty;
    if (slot.schemeEnd !== undefined) output = defuseScheme(output + slot.schemeEnd);
    output += slot.text;
  }
  return output;
}

/** Marks HTML that is escaped already, such as `e.getBody()` or the result of another `html` literal. */
html.raw = (markup: string): { readonly html: string } => new RawHtml(markup);

function write(value: unknown, slot: Slot): string {
  if (value instanceof RawHtml) return value.html;
  const text = String(slot.escapers.reduce((inner, name) => ESCAPERS[name](inner), value));
  if (slot.escapers.at(-1) !== 'escapeHtml') return text;
  // The result is often handed to replace(), which reads "$&" as a pattern, and then searched for more fields.
  return shield(text.replace(/\$(?=[$&`])/g, '&#36;'));
}

function makePlan(strings: TemplateStringsArray): Plan {
  let state = advance(IN_TEXT, strings[0] ?? '');
  const start = closeAmpersand(strings[0] ?? '', state);
  const slots = strings.slice(1).map((text): Slot => {
    const placement = placeValue(state);
    if (!placement) {
      throw new ApexError('TEMPLATE_CONTEXT', `No value can be made safe before "${text}" in an html literal.`, {
        hint: 'Write the names of elements and attributes out in full.',
      });
    }
    const empty = state.at === 'before-value' && /^\s/.test(text) ? '""' : '';
    const schemeEnd = isInMergedScheme(placement.next) ? /^[a-z]*(?=:)/i.exec(text)?.[0] : undefined;
    state = advance(placement.next, text);
    return {
      escapers: placement.escapers,
      empty,
      schemeEnd,
      text: closeAmpersand(text.slice(schemeEnd?.length), state),
    };
  });
  const plan = { start, slots };
  plans.set(strings, plan);
  return plan;
}
