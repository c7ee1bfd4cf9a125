export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The edits may come in any order, but must not overlap. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source);
}
