import { isKnownCharset } from './charsets.ts';
import { statementError } from './errors.ts';
import type { Assignment, Literal } from './parse/ast.ts';

const DEFAULTS = { character_set_client: 'utf8mb4', sql_mode: '', time_zone: '+00:00', foreign_key_checks: '1' };
type Setting = keyof typeof DEFAULTS;

/** What SET statements have said so far. It decides how the statements after them are read. */
export class SqlSession {
  /** A person at the prompt has typed BEGIN. */
  inTransaction = false;
  lastInsertId = '0';
  readonly variables = new Map<string, Literal>();
  readonly #settings = { ...DEFAULTS };

  get charset(): string {
    return this.#settings.character_set_client;
  }

  get timeZone(): string {
    return this.#settings.time_zone;
  }

  get checksForeignKeys(): boolean {
    return !/^(0|off|false)$/.test(this.#settings.foreign_key_checks);
  }

  /** The same settings, without the variables. */
  copy(): SqlSession {
    const copy = new SqlSession();
    Object.assign(copy.#settings, this.#settings);
    return copy;
  }

  /** Dump tools set this mode and no strict one. Their rows can hold what only a lenient server lets in. */
  get isDump(): boolean {
    return this.hasMode('no_auto_value_on_zero') && !/strict|traditional/.test(this.#settings.sql_mode);
  }

  hasMode(mode: string): boolean {
    return this.#settings.sql_mode.split(',').includes(mode);
  }

  /** Returns false for an assignment that needs the database, or names a setting that Apex does not follow. */
  assign({ scope, name, value }: Assignment): boolean {
    const known = this.#valueOf(value);
    if (scope === 'user') {
      if (known) this.variables.set(name, known);
      return known !== undefined;
    }
    if (scope === 'global' || !isSetting(name)) return false;
    const text = known && 'text' in known ? known.text.toLowerCase().replaceAll(' ', '') : DEFAULTS[name];
    if (name === 'character_set_client' && !isKnownCharset(text)) {
      throw statementError(`Apex cannot read the character set ${text}.`, 'Dump with --default-character-set=utf8mb4.');
    }
    this.#settings[name] = name === 'time_zone' && /^(system|utc|gmt)$/.test(text) ? DEFAULTS.time_zone : text;
    return true;
  }

  #valueOf(value: Assignment['value']): Literal | undefined {
    if (value.kind !== 'expression') return value.kind === 'default' ? undefined : value;
    const [token, more] = value.tokens;
    if (token?.kind !== 'variable' || more) return undefined;
    if (!token.text.startsWith('@@')) return this.variables.get(token.text.slice(1));
    const name = token.text.replace(/^@@(\w+\.)?/, '');
    // Dumps save settings in order to restore them. Those that Apex does not follow need no value.
    return isSetting(name) ? { kind: 'text', text: this.#settings[name] } : { kind: 'null' };
  }
}

function isSetting(name: string): name is Setting {
  return Object.hasOwn(DEFAULTS, name);
}
