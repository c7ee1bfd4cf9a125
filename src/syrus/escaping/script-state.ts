/** Where a script stands after some of its text: just enough to tell code from strings, comments and patterns. */
export interface ScriptState {
  readonly mode: 'code' | '"' | "'" | '`' | 'pattern' | 'class' | 'line-comment' | 'block-comment';
  /** Whether a slash here would divide, and not start a pattern. */
  readonly afterValue: boolean;
  /** The braces open inside template literals: `$` for a substitution, `{` for any other. */
  readonly braces: string;
}

export const SCRIPT_START: ScriptState = { mode: 'code', afterValue: false, braces: '' };

const TOKEN = /\\[\s\S]|[\p{L}\p{N}_]+|[\s\S]/uy;
const BEFORE_EXPRESSION = /^(?:return|typeof|case|in|of|void|delete|throw|new|else|do|yield|await|instanceof)$/;

export function advanceScript(from: ScriptState, text: string): ScriptState {
  let state = from;
  for (let at = 0; at < text.length; ) {
    const pair = text.slice(at, at + 2);
    const afterPair = stepPair(state, pair);
    TOKEN.lastIndex = at;
    const token = afterPair ? pair : (TOKEN.exec(text)?.[0] ?? pair);
    state = afterPair ?? (state.mode === 'code' ? stepCode(state, token) : stepLiteral(state, token));
    at += token.length;
  }
  return state;
}

function stepPair(state: ScriptState, pair: string): ScriptState | undefined {
  if (state.mode === 'code') {
    if (pair === '//') return { ...state, mode: 'line-comment' };
    if (pair === '/*') return { ...state, mode: 'block-comment' };
    if (pair === '++' || pair === '--') return state;
  }
  if (state.mode === 'block-comment' && pair === '*/') return { ...state, mode: 'code' };
  if (state.mode === '`' && pair === '${') return { ...SCRIPT_START, braces: `${state.braces}$` };
  return undefined;
}

function stepCode(state: ScriptState, token: string): ScriptState {
  const { braces } = state;
  if (token.trim() === '') return state;
  if (token === '"' || token === "'" || token === '`') return { mode: token, afterValue: true, braces };
  if (token === '/' && !state.afterValue) return { mode: 'pattern', afterValue: true, braces };
  if (token === '{' && braces) return { ...SCRIPT_START, braces: `${braces}{` };
  if (token === '}' && braces.endsWith('$')) return { mode: '`', afterValue: true, braces: braces.slice(0, -1) };
  if (token === '}') return { ...SCRIPT_START, braces: braces.slice(0, -1) };
  return { ...state, afterValue: /^[\p{L}\p{N}_$)\]]/u.test(token) && !BEFORE_EXPRESSION.test(token) };
}

function stepLiteral(state: ScriptState, token: string): ScriptState {
  const { mode } = state;
  if (mode === 'pattern' && token === '[') return { ...state, mode: 'class' };
  if (mode === 'class' && token === ']') return { ...state, mode: 'pattern' };
  const endsLine = mode === 'line-comment' ? token.endsWith('\n') : token === '\n';
  if (endsLine && mode !== '`' && mode !== 'block-comment') return { ...state, mode: 'code' };
  return token === (mode === 'pattern' ? '/' : mode) ? { ...state, mode: 'code' } : state;
}
