import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export const HISTORY_SIZE = 1000;
/** Longer entries are pasted dumps, which nobody recalls with an arrow key. */
const MAX_ENTRY_LENGTH = 10_000;

/** What was typed at the prompt, newest first, kept between sessions. */
export class History {
  readonly entries: string[];

  constructor(private readonly file: string) {
    this.entries = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean).reverse() : [];
  }

  /** A statement of several lines comes back as one, unless joining them would change what it means. */
  add(lines: readonly string[]): void {
    const canJoin = lines.slice(0, -1).every((line) => !/--|#|['"]/.test(line.replace(/'[^'\\]*'|"[^"\\]*"/g, '')));
    for (const entry of canJoin ? [lines.map((line) => line.trim()).join(' ')] : lines) {
      if (entry !== '' && entry !== this.entries[0] && entry.length <= MAX_ENTRY_LENGTH) this.entries.unshift(entry);
    }
    this.entries.splice(HISTORY_SIZE);
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      writeFileSync(this.file, `${this.entries.toReversed().join('\n')}\n`, { mode: 0o600 });
    } catch {
      // On a read-only site the prompt still works, with the history of this session.
    }
  }
}
