import { type Document, isMap, isScalar, LineCounter, type Node, parseDocument } from 'yaml';
import { ApexError, type OnProblem, type SourceLocation, stopAtFirst } from './errors.ts';
import { didYouMean } from './suggest.ts';

export interface YamlEntry {
  readonly key: string;
  readonly keyNode: Node;
  /** Null where the key has nothing after it. */
  readonly value: Node | null;
}

const SYNTAX_HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and that each line has a colon and a space after its key.',
  MULTILINE_IMPLICIT_KEY: 'Check the indentation, and that each line has a colon and a space after its key.',
  BAD_DQ_ESCAPE: 'Use single quotes around a value that holds a backslash.',
};

/** A no-break space in a line's indentation, or after its key. */
const MISPLACED_SPACE = /^ *([^\s#]+:)?\u00a0/m;

/** A parsed YAML file whose errors point at the line that caused them. */
export class YamlFile {
  readonly root: Node | null;
  readonly #document: Document;
  readonly #lines = new LineCounter();

  constructor(
    text: string,
    readonly file: string,
    readonly errorCode: string,
    readonly onProblem: OnProblem = stopAtFirst,
  ) {
    this.#document = parseDocument(text, { lineCounter: this.#lines, prettyErrors: false, uniqueKeys: false });
    const pasted = MISPLACED_SPACE.exec(text);
    if (pasted) {
      throw new ApexError(errorCode, 'There is a no-break space, as text pasted from a web page often has.', {
        location: this.#at(pasted.index + pasted[0].length - 1),
        hint: 'Type a plain space in its place.',
      });
    }
    const [error] = this.#document.errors;
    if (error) {
      throw new ApexError(errorCode, `${error.message}.`, {
        location: this.#at(error.pos[0]),
        hint: SYNTAX_HINTS[error.code] ?? 'Check the YAML syntax there.',
      });
    }
    this.root = this.#resolve(this.#document.contents);
  }

  /** The entries of a map, which `what` names in errors. With `allowed`, any other key is an error. */
  entries(node: Node | null, what: string, allowed?: readonly string[]): YamlEntry[] {
    if (node === null) return [];
    if (!isMap<Node, Node | null>(node)) {
      throw this.error(node, `${what} must be a map.`, 'Write one "key: value" a line, with a space after the colon.');
    }
    const entries = new Map<string, YamlEntry>();
    for (const { key: keyNode, value } of node.items) {
      if (!isScalar(keyNode)) throw this.error(keyNode ?? node, 'A key must be plain text.', 'Put it in quotes.');
      // The source keeps keys such as 007 and null as they were typed.
      const key = keyNode.source ?? String(keyNode.value);
      const earlier = entries.get(key);
      if (earlier) {
        const { line } = this.locate(earlier.keyNode);
        this.onProblem(
          this.error(keyNode, `Duplicate key "${key}", first given on line ${line}.`, 'Remove one of the two.'),
        );
        continue;
      }
      if (allowed && !allowed.includes(key)) {
        throw this.error(keyNode, `Unknown key "${key}".`, didYouMean(key, allowed) ?? `Use ${allowed.join(' or ')}.`);
      }
      entries.set(key, { key, keyNode, value: this.#resolve(value) });
    }
    return [...entries.values()];
  }

  toValue(node: Node | null): unknown {
    return node === null ? null : node.toJS(this.#document);
  }

  locate(node: Node): SourceLocation {
    return this.#at(node.range?.[0] ?? 0);
  }

  error(node: Node, problem: string, hint?: string): ApexError {
    return new ApexError(this.errorCode, problem, { location: this.locate(node), hint });
  }

  #resolve(node: Node | null): Node | null {
    if (node === null || (isScalar(node) && node.value === null)) return null;
    if (!('resolve' in node)) return node;
    const target = node.resolve(this.#document);
    if (!target) throw this.error(node, `No anchor is named "${node.source}".`, 'Quote a value that starts with *.');
    return target;
  }

  #at(offset: number): SourceLocation {
    const { line, col } = this.#lines.linePos(offset);
    return { file: this.file, line, column: col };
  }
}
