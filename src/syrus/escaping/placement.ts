import type * as escapers from './escapers.ts';
import { advance, type Content, type HtmlState, IN_TEXT, MERGED, startValue } from './html-state.ts';

export type EscaperName = keyof typeof escapers;

/** How a value is written at some place: its escapers, innermost first, and the state that follows it. */
export interface Placement {
  readonly escapers: readonly EscaperName[];
  readonly next: HtmlState;
}

/** Gives nothing where no escaping could make a value safe. */
export function placeValue(state: HtmlState): Placement | undefined {
  switch (state.at) {
    case 'text':
    case 'declaration':
      return { escapers: ['escapeHtml'], next: state };
    case 'comment':
      return { escapers: ['escapeComment'], next: state };
    case 'tag-name':
      if (state.element === '') return { escapers: ['escapeAfterBracket'], next: IN_TEXT };
      // Only in a heading or a custom element can no value complete the name of a script.
      return /^\/?h$|-/.test(state.element) ? { escapers: ['escapeName'], next: advance(state, '1') } : undefined;
    case 'tag':
    case 'attribute-name':
      return { escapers: ['escapeName'], next: advance(state, MERGED) };
    case 'before-value':
      return placeValue(startValue(state, ''));
    case 'value': {
      const inner = placeInContent(state.content);
      // A merged name may be empty, and then the quotes after it delimit nothing.
      const outer = state.quote && state.attribute !== MERGED ? 'escapeHtml' : 'escapeUnquoted';
      return inner && { escapers: [...inner.escapers, outer], next: { ...state, content: inner.content } };
    }
    case 'raw-text': {
      const inner = placeInContent(state.content);
      if (!inner?.escapers.length) return { escapers: ['escapeHtml'], next: state };
      return { escapers: inner.escapers, next: { ...state, content: inner.content } };
    }
  }
}

function placeInContent(content: Content): { escapers: readonly EscaperName[]; content: Content } | undefined {
  switch (content.language) {
    case 'unknown':
      return undefined;
    case 'style':
      return { escapers: ['escapeStyle'], content };
    case 'html': {
      const inner = placeValue(content.html);
      return inner && { escapers: inner.escapers, content: { ...content, html: inner.next } };
    }
    case 'script': {
      const { script } = content;
      if (script.mode === 'pattern' || script.mode === 'class') return { escapers: ['escapePattern'], content };
      if (script.mode !== 'code') return { escapers: ['escapeScriptString'], content };
      return { escapers: ['escapeScriptValue'], content: { ...content, script: { ...script, afterValue: true } } };
    }
    case 'url':
      if (content.part === 'scheme') return { escapers: ['escapeUrl'], content: { ...content, scheme: MERGED } };
      return { escapers: [content.part === 'host' ? 'escapeUrlPath' : 'escapeUrlComponent'], content };
    default:
      return { escapers: [], content };
  }
}

/** Keeps the next value from completing a character reference, such as `&#39;`, that the author's `&` began. */
export function closeAmpersand(html: string, after: HtmlState): string {
  return html.endsWith('&') && after.at === 'value' ? `${html}amp;` : html;
}

/** Whether a colon here would end a URL scheme that merged values helped to spell. */
export function isInMergedScheme(state: HtmlState): boolean {
  if (state.at !== 'value') return false;
  const { content } = state;
  if (content.language === 'html') return isInMergedScheme(content.html);
  return content.language === 'url' && content.scheme.includes(MERGED);
}
