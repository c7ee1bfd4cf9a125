import { FORM_MARKER, strayMessage } from '../../../support/form-fields.ts';
import type { PageContext } from '../../types.ts';
import type { RenderState } from '../render-state.ts';

/** What the form tags remember while one page is rendered. */
export class PageForms {
  /** What the present form posts to tell itself from its rivals, if it has any. */
  marker = '';
  readonly #context: PageContext;
  readonly #state: RenderState;
  /** The id of the element that shows each field's message. */
  readonly #messageIds = new Map<string, string>();
  readonly #valuesTaken = new Map<string, number>();
  #formCount = 0;
  #mayBePosted = true;

  constructor(context: PageContext, state: RenderState) {
    this.#context = context;
    this.#state = state;
  }

  /** The failed post, unless it is known to come from another form than the present one. */
  get post(): PageContext['form'] {
    return this.#mayBePosted ? this.#context.form : undefined;
  }

  /** Starts a form. It gets a marker if rivals on the page post to the same address. */
  open(postsHere: boolean, hasRivals: boolean, id: string): void {
    this.marker = postsHere && hasRivals ? id || String(++this.#formCount) : '';
    const [sent = this.marker] = this.#context.form?.values(FORM_MARKER) ?? [];
    this.#mayBePosted = postsHere && (!this.marker || sent === this.marker);
    this.#valuesTaken.clear();
  }

  /** Ends a form, and gives the messages that none of its fields showed. */
  close(): string[] {
    const unshown = [...(this.post?.errors ?? [])].filter(([name]) => !this.#messageIds.has(name));
    for (const [name] of unshown) this.#messageIds.set(name, '');
    this.#mayBePosted = true;
    return unshown.map(([name, message]) => strayMessage(name, message));
  }

  uniqueId(wanted: string): string {
    return this.#state.uniqueId(wanted);
  }

  /** Fields that share a name, such as radio buttons, share one message: only the first gets its text. */
  message(name: string, fieldId: string): { id: string; text: string } | undefined {
    const text = this.post?.errors.get(name);
    if (text === undefined) return undefined;
    const shownAt = this.#messageIds.get(name);
    if (shownAt) return { id: shownAt, text: '' };
    const id = this.uniqueId(`${fieldId}-error`);
    this.#messageIds.set(name, id);
    return { id, text };
  }

  /** What was typed. Fields that share a name take its values in turn. */
  takeTyped(name: string): string | undefined {
    const position = this.#valuesTaken.get(name) ?? 0;
    this.#valuesTaken.set(name, position + 1);
    return this.post?.values(name)[position];
  }
}

const pages = new WeakMap<RenderState, PageForms>();

export function formsOf(context: PageContext, state: RenderState): PageForms {
  const forms = pages.get(state) ?? new PageForms(context, state);
  pages.set(state, forms);
  return forms;
}
