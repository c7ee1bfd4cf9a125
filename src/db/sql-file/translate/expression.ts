// Expressions and queries are translated word by word, with parentheses as the only structure. The engines agree on
// the grammar of queries; they differ in quoting, in functions and in a few operators.
import { quoteName } from '../../sql/quote.ts';
import { decodeBytes } from '../charsets.ts';
import { NotPortable, statementError } from '../errors.ts';
import type { Literal } from '../parse/ast.ts';
import { type Token, wordSet } from '../parse/tokenizer.ts';
import type { SqlSession } from '../session.ts';
import { addIntervalSql, callSql, castSql, isPortableFunction, type Target } from './functions.ts';
import { literalSql } from './literals.ts';
import { type Node, splitAt, toTree } from './tree.ts';

export interface Scope {
  readonly target: Target;
  readonly session: SqlSession;
  /** The SQL is stored in the schema, so it may hold only what is known to be portable. */
  readonly isDefinition: boolean;
  /** The tables and columns in reach. MySQL finds them in any letter case, and PostgreSQL does not. */
  readonly names: readonly string[];
  /** Columns that SQLite stores as text and must compare as numbers. */
  readonly wideDecimals?: readonly string[];
  /** In ON DUPLICATE KEY UPDATE. */
  readonly upsert?: { readonly table: string; readonly alias?: string };
}

const KEYWORDS =
  wordSet(`ALL AND ANY AS ASC BETWEEN BY CASE CROSS DEFAULT DELETE DESC DISTINCT ELSE ESCAPE EXCEPT EXISTS
  FALSE FOR FROM GROUP HAVING IN INNER INTERSECT IS JOIN LEFT LIKE LIMIT NATURAL NOT NULL ON OR ORDER OUTER OVER
  PARTITION RECURSIVE RIGHT SELECT SET THEN TRUE UNION UPDATE USING VALUES WHEN WHERE WITH`);
const MYSQL_ONLY = wordSet('DIV XOR ROLLUP SOUNDS BINARY INTERVAL := ^ !');
const HINTS = wordSet('SQL_NO_CACHE SQL_CACHE SQL_CALC_FOUND_ROWS LOW_PRIORITY HIGH_PRIORITY QUICK');
const BARE_FUNCTIONS = wordSet('CURRENT_TIMESTAMP CURRENT_DATE CURRENT_TIME LOCALTIME LOCALTIMESTAMP UTC_TIMESTAMP');
const COMPARISONS = wordSet('= <> != <=>');
const CONDITIONS = wordSet('WHERE ON HAVING WHEN');
const VALUE_CLAUSES = wordSet('SELECT SET THEN ELSE BY');
const JOIN_ENDS = wordSet('ON USING JOIN STRAIGHT_JOIN WHERE GROUP ORDER UNION LIMIT ,');
const SPELLINGS = new Map(Object.entries({ '&&': 'AND', '<=>': 'IS NOT DISTINCT FROM', MOD: '%', '/': '* 1.0 /' }));

export function translate(tokens: readonly Token[], scope: Scope, isCondition = false): string {
  const aliases = tokens.filter((token, at) => tokens[at - 1]?.key === 'AS' && isAlias(token)).map(nameIn);
  return new Phrase(toTree(tokens), { ...scope, names: [...scope.names, ...aliases] }, isCondition).toSql();
}

/** The nodes of one level of parentheses. */
class Phrase {
  readonly #nodes: readonly Node[];
  readonly #scope: Scope;
  readonly #terms: string[] = [];
  #at = 0;
  #openCases = 0;
  #isCondition: boolean;

  constructor(nodes: readonly Node[], scope: Scope, isCondition: boolean) {
    this.#nodes = nodes;
    this.#scope = scope;
    this.#isCondition = isCondition;
  }

  toSql(): string {
    for (let node = this.#take(); node; node = this.#take()) {
      const term = this.#term(node);
      if (term === ',') this.#terms.push(`${this.#terms.pop()},`);
      else if (term !== '') this.#terms.push(term);
    }
    return this.#terms.join(' ');
  }

  #term(node: Node): string {
    const { target, session } = this.#scope;
    const previous = this.#key(-2);
    if (node.kind === 'group') {
      const items = splitAt(node.nodes, ',');
      const flags = previous === 'IN' ? items.map(([only, more]) => (more ? undefined : this.#flag(only))) : [];
      return `(${flags.length > 0 && flags.every(Boolean) ? flags.join(', ') : this.#inner(node.nodes, this.#isCondition)})`;
    }
    const flag = COMPARISONS.has(previous) && !/^[-+*/%]$/.test(this.#key(0)) && this.#flag(node);
    if (flag) return flag;
    switch (node.kind) {
      case 'number':
        if (previous !== 'LIMIT' || this.#key(0) !== ',') return node.text;
        this.#take();
        return `${this.#inner(this.#takeMany(1))} OFFSET ${node.text}`;
      case 'string':
        if (/^(AS|FROM|JOIN|UPDATE)$/.test(previous) || this.#key(0) === '.') return this.#path(node);
        return stringSql(node, target);
      case 'hex':
        return literalSql({ kind: 'hex', bytes: node.text, charset: node.charset }, target);
      case 'bits':
        return BigInt(`0b0${node.text}`).toString();
      case 'variable':
        if (this.#scope.isDefinition || node.text.startsWith('@@')) throw new NotPortable(node.text);
        return literalSql(session.variables.get(node.text.slice(1)) ?? { kind: 'null' }, target);
      case 'name':
        return this.#path(node);
      default:
        return this.#special(node) ?? (node.kind === 'word' ? this.#word(node) : node.text);
    }
  }

  /** PostgreSQL compares '1' with a boolean as readily as with a number, and 1 only with a number. */
  #flag(node: Node | undefined): string | undefined {
    if (this.#scope.target !== 'postgres' || !node) return undefined;
    const text = node.kind === 'number' ? node.text : { TRUE: '1', FALSE: '0' }[node.key];
    return text === '0' || text === '1' ? `'${text}'` : undefined;
  }

  /** Operators and keywords that are spelt differently, or are left out. */
  #special({ key }: Token): string | undefined {
    const { target } = this.#scope;
    if (CONDITIONS.has(key) || VALUE_CLAUSES.has(key)) this.#isCondition = CONDITIONS.has(key);
    if (key === 'CASE') this.#openCases++;
    if (key === 'END' && this.#openCases > 0) {
      this.#openCases--;
      return key;
    }
    if (key === '||' && this.#isCondition && this.#nodes[this.#at]?.kind !== 'string') return 'OR';
    if (key === 'LIKE' && target === 'postgres') return 'ILIKE';
    if (key === 'LIKE' && this.#nodes[this.#at]?.kind === 'string' && !/^(ESCAPE|\|\|)$/.test(this.#key(1))) {
      return `LIKE ${this.#inner(this.#takeMany(1))} ESCAPE '\\'`;
    }
    if (key === 'REGEXP' || key === 'RLIKE') {
      if (target === 'sqlite') throw new NotPortable(key);
      return this.#key(-2) === 'NOT' && this.#terms.pop() ? '!~*' : '~*';
    }
    if (key === 'JOIN' || key === 'STRAIGHT_JOIN') return this.#join();
    if ((key === '+' || key === '-') && this.#key(0) === 'INTERVAL') {
      return this.#addInterval(`${this.#terms.pop()}`, this.#takeMany(this.#key(1) === '-' ? 4 : 3), key);
    }
    if (key === '->' || key === '->>') {
      const value = callSql('JSON_EXTRACT', [`${this.#terms.pop()}`, this.#inner(this.#takeMany(1))], target);
      return key === '->' ? value : callSql('JSON_UNQUOTE', [value], target);
    }
    if (key === 'COLLATE' || (key === 'FROM' && this.#key(0) === 'DUAL')) this.#take();
    else if (/^(USE|FORCE|IGNORE)$/.test(key) && /^(INDEX|KEY)$/.test(this.#key(0))) this.#takeMany(2);
    else if (MYSQL_ONLY.has(key)) throw new NotPortable(key);
    else if (!HINTS.has(key)) return key === 'MOD' && this.#key(0) === '(' ? undefined : SPELLINGS.get(key);
    return '';
  }

  /** MySQL prints a list of tables as JOIN without ON. */
  #join(): string {
    const end = this.#nodes.slice(this.#at).find(({ key }) => JOIN_ENDS.has(key))?.key;
    const hasCondition = end === 'ON' || end === 'USING' || this.#key(-2) === 'NATURAL' || this.#key(-3) === 'NATURAL';
    if (/^(INNER|CROSS)$/.test(this.#key(-2))) this.#terms.pop();
    return hasCondition ? 'JOIN' : 'CROSS JOIN';
  }

  #word(token: Token): string {
    const { key, text } = token;
    const next = this.#nodes[this.#at];
    const isCall = !KEYWORDS.has(key) || /^(LEFT|RIGHT)$/.test(key) || (key === 'VALUES' && this.#scope.upsert);
    if (next?.kind === 'group' && isCall && !(this.#key(1) === 'AS' && this.#key(2) === '(')) {
      this.#take();
      return this.#call(token, next.nodes);
    }
    if (BARE_FUNCTIONS.has(key)) return callSql(key, [], this.#scope.target);
    if (next?.kind === 'string' && /^(DATE|TIME|TIMESTAMP)$/.test(key)) return '';
    return KEYWORDS.has(key) || (key === 'OFFSET' && this.#key(-3) === 'LIMIT') ? text : this.#path(token);
  }

  #call({ key, text }: Token, nodes: Node[]): string {
    const { target, session, upsert, isDefinition } = this.#scope;
    if (key === 'LAST_INSERT_ID' && !isDefinition) return session.lastInsertId;
    if (upsert && /^VALUES?$/.test(key)) {
      return `excluded.${new Phrase(nodes, { ...this.#scope, upsert: undefined }, false).toSql()}`;
    }
    if (key === 'CAST' || key === 'CONVERT') {
      const [value = [], type = []] = splitAt(nodes, 'AS', ',', 'USING');
      if (nodes.some((node) => node.key === 'USING')) return this.#inner(value);
      const words = type.map((node) => (node.kind === 'group' ? `(${this.#inner(node.nodes)})` : node.text));
      return castSql(this.#inner(value), words.join(' '), target);
    }
    const args = /^SUBSTR/.test(key) ? splitAt(nodes, ',', 'FROM', 'FOR') : splitAt(nodes, ',');
    const [first = [], second = []] = args;
    if (/^(DATE_(ADD|SUB)|(ADD|SUB)DATE)$/.test(key)) {
      return this.#addInterval(this.#inner(first), second, key.includes('SUB') ? '-' : '+');
    }
    if (key === 'EXTRACT') return callSql(first[0]?.key ?? key, [this.#inner(first.slice(2))], target);
    if (isDefinition && !isPortableFunction(key)) throw new NotPortable(`${key}()`);
    const values = args.map((arg, position) => this.#inner(arg, key === 'IF' && position === 0));
    return callSql(text, values, target);
  }

  #addInterval(time: string, interval: readonly Node[], sign: string): string {
    if (interval[0]?.key !== 'INTERVAL') throw new NotPortable('Date arithmetic without INTERVAL');
    const amount = `${sign === '-' ? '-1' : '1'} * (${this.#inner(interval.slice(1, -1))})`;
    return addIntervalSql(time, amount, interval.at(-1)?.key ?? '', this.#scope.target);
  }

  /** A name, with the names that follow it after dots. */
  #path(first: Token): string {
    const { upsert, wideDecimals, names } = this.#scope;
    const isAliasName = this.#key(-2) === 'AS';
    const tokens = [first];
    while (this.#key(0) === '.') {
      const [, part] = this.#takeMany(2);
      if (part && part.kind !== 'group') tokens.push(part);
    }
    const found = tokens.map((token) => findName(names, nameIn(token)));
    const parts = tokens.map((token, at) => {
      const name = (isAliasName ? undefined : found[at]) ?? nameIn(token);
      return found[at] === undefined && (token.kind === 'word' || token.kind === 'symbol') ? name : quoteName(name);
    });
    if (upsert && parts.length > 1 && first.text === upsert.alias) parts[0] = 'excluded';
    if (upsert && parts.length === 1 && found[0]) parts.unshift(quoteName(upsert.table));
    const path = parts.join('.');
    const isBare = /^(SELECT|,)$/.test(this.#key(-2 * tokens.length)) && /^(AS|FROM|,)$/.test(this.#key(0));
    const isNumber = !isAliasName && !isBare && wideDecimals?.includes(found.at(-1) ?? '');
    return isNumber ? `CAST(${path} AS NUMERIC)` : path;
  }

  #inner(nodes: readonly Node[], isCondition = false): string {
    return new Phrase(nodes, this.#scope, isCondition).toSql();
  }

  /** The node being translated is at -1, and the next one at 0. */
  #key(distance: number): string {
    return this.#nodes[this.#at + distance]?.key ?? '';
  }

  #take(): Node | undefined {
    return this.#nodes[this.#at++];
  }

  #takeMany(count: number): Node[] {
    this.#at += count;
    if (this.#at > this.#nodes.length) throw statementError('The expression ends too early.');
    return this.#nodes.slice(this.#at - count, this.#at);
  }
}

/** The exact spelling wins over one in another letter case. */
export function findName(names: readonly string[], name: string): string | undefined {
  const lower = name.toLowerCase();
  return names.includes(name) ? name : names.find((other) => other.toLowerCase() === lower);
}

function isAlias({ kind, key }: Token): boolean {
  return kind === 'name' || kind === 'string' || (kind === 'word' && !KEYWORDS.has(key));
}

function nameIn({ kind, text, charset }: Token): string {
  return kind === 'string' ? (decodeBytes(text, charset) ?? text) : text;
}

function stringSql({ text, charset }: Token, target: Target): string {
  const literal: Literal = { kind: charset === 'binary' ? 'hex' : 'string', bytes: text, charset };
  return literalSql(literal, target);
}
