import type { Engine } from '../../dialect.ts';
import { NotPortable } from '../errors.ts';
import { wordSet } from '../parse/tokenizer.ts';

/** An engine that MySQL's dialect is translated for. */
export type Target = Exclude<Engine, 'mysql'>;

/** `$1` and `$2` stand for the arguments, and `$*` for all of them. */
type Template = string | Readonly<Record<Target, string>> | ((args: string[], target: Target) => string);

const SAME = wordSet(`ABS AVG CEIL CEILING COALESCE COUNT CUME_DIST DENSE_RANK EXP FIRST_VALUE FLOOR LAG LAST_VALUE LEAD
  LN LOWER LTRIM MAX MIN MOD NTILE NULLIF PERCENT_RANK PI POW POWER RANK REPLACE ROW_NUMBER RTRIM SIGN SQRT SUBSTR SUM
  TRIM UPPER SIN COS TAN ASIN ACOS ATAN RADIANS DEGREES`);
const DATE_PARTS = { YEAR: '%Y', MONTH: '%m', DAY: '%d', HOUR: '%H', MINUTE: '%M', SECOND: '%S' };
const SQLITE_UUID = `lower(${[4, 2].map((size) => `hex(randomblob(${size})) || '-' || `).join('')}'4' || substr(hex(randomblob(2)), 2) || '-a' || substr(hex(randomblob(2)), 2) || '-' || hex(randomblob(6)))`;

const TEMPLATES = new Map<string, Template>(
  Object.entries<Template>({
    'IFNULL NVL': 'COALESCE($*)',
    IF: 'CASE WHEN $1 THEN $2 ELSE $3 END',
    ISNULL: '($1 IS NULL)',
    LCASE: 'lower($1)',
    UCASE: 'upper($1)',
    'SUBSTRING MID': 'substr($*)',
    'CHAR_LENGTH CHARACTER_LENGTH': 'length($1)',
    'LENGTH OCTET_LENGTH': 'octet_length($1)',
    LEFT: 'substr($1, 1, $2)',
    RIGHT: { sqlite: 'substr($1, -($2), $2)', postgres: 'right($*)' },
    INSTR: { sqlite: 'instr($*)', postgres: 'strpos($*)' },
    REPEAT: { sqlite: "replace(hex(zeroblob($2)), '00', $1)", postgres: 'repeat($*)' },
    CONCAT: (args) => `(${args.map((arg) => `CAST(${arg} AS text)`).join(' || ')})`,
    CONCAT_WS: 'concat_ws($*)',
    GREATEST: { sqlite: 'max($*)', postgres: 'greatest($*)' },
    LEAST: { sqlite: 'min($*)', postgres: 'least($*)' },
    ROUND: ([value, digits = '0'], target) =>
      `round(${target === 'sqlite' ? value : `CAST(${value} AS numeric)`}, ${digits})`,
    RAND: { sqlite: '(random() / 18446744073709551616.0 + 0.5)', postgres: 'random()' },
    UUID: { sqlite: SQLITE_UUID, postgres: 'CAST(gen_random_uuid() AS text)' },
    UNHEX: { sqlite: 'unhex($1)', postgres: "decode($1, 'hex')" },
    'NOW CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP UTC_TIMESTAMP SYSDATE': ([digits], target) =>
      nowSql(target, Number(digits ?? 0)),
    'CURDATE CURRENT_DATE UTC_DATE': 'CURRENT_DATE',
    'CURTIME CURRENT_TIME UTC_TIME': { sqlite: 'CURRENT_TIME', postgres: 'LOCALTIME(0)' },
    DATE: { sqlite: 'date($1)', postgres: 'CAST($1 AS date)' },
    DATEDIFF: {
      sqlite: 'CAST(julianday(date($1)) - julianday(date($2)) AS integer)',
      postgres: '(CAST($1 AS date) - CAST($2 AS date))',
    },
    UNIX_TIMESTAMP: ([time = 'CURRENT_TIMESTAMP'], target) =>
      target === 'sqlite'
        ? `unixepoch(${time})`
        : `CAST(floor(extract(epoch FROM CAST(${time} AS timestamptz))) AS bigint)`,
    FROM_UNIXTIME: { sqlite: "datetime($1, 'unixepoch')", postgres: 'to_timestamp($1)' },
    JSON_VALID: { sqlite: '($1 IS NULL OR json_valid($1))', postgres: '($1 IS NULL OR CAST($1 AS jsonb) IS NOT NULL)' },
    JSON_EXTRACT: { sqlite: '($1 -> $2)', postgres: 'jsonb_path_query_first($1, $2)' },
    JSON_UNQUOTE: { sqlite: "($1 ->> '$')", postgres: "($1 #>> '{}')" },
    JSON_ARRAY: (args, target) => `${target === 'sqlite' ? 'json_array' : 'jsonb_build_array'}(${args.join(', ')})`,
    JSON_OBJECT: (args, target) => `${target === 'sqlite' ? 'json_object' : 'jsonb_build_object'}(${args.join(', ')})`,
    ...Object.fromEntries(
      Object.entries(DATE_PARTS).map(([part, format]) => [
        part,
        {
          sqlite: `CAST(strftime('${format}', $1) AS integer)`,
          postgres: `CAST(floor(extract(${part} FROM $1)) AS integer)`,
        },
      ]),
    ),
  }).flatMap(([names, template]) => names.split(' ').map((name) => [name, template] as const)),
);

export function isPortableFunction(name: string): boolean {
  return SAME.has(name) || TEMPLATES.has(name);
}

/** A function that needs no translation, or has none, is called as it was written. */
export function callSql(name: string, args: string[], target: Target): string {
  const template = TEMPLATES.get(name.toUpperCase());
  if (template === undefined) return `${name}(${args.join(', ')})`;
  if (typeof template === 'function') return template(args, target);
  const text = typeof template === 'string' ? template : template[target];
  const count = Math.max(0, ...[...text.matchAll(/\$(\d)/g)].map(([, position]) => Number(position)));
  if (!text.includes('$*') && count !== args.length) throw new NotPortable(`${name}() with ${args.length} arguments`);
  return text.replace(/\$([\d*])/g, (_, position) => (position === '*' ? args.join(', ') : `${args[position - 1]}`));
}

/** Cuts the fraction off, as MySQL does. PostgreSQL would round it, into the future. */
export function nowSql(target: Target, precision: number): string {
  if (target === 'postgres') return precision > 0 ? 'CURRENT_TIMESTAMP' : "date_trunc('second', CURRENT_TIMESTAMP)";
  return precision > 0 ? "replace(strftime('%Y-%m-%d %H:%M:%f', 'now'), '.000', '')" : 'CURRENT_TIMESTAMP';
}

export function addIntervalSql(time: string, amount: string, unit: string, target: Target): string {
  if (unit === 'WEEK') return addIntervalSql(time, `7 * (${amount})`, 'DAY', target);
  if (!Object.hasOwn(DATE_PARTS, unit)) throw new NotPortable(`INTERVAL … ${unit}`);
  if (target === 'postgres') return `(CAST(${time} AS timestamp) + (${amount}) * INTERVAL '1 ${unit}')`;
  const sum = `datetime(${time}, (${amount}) || ' ${unit}', 'floor')`;
  // Whole days added to a date give a date.
  return /YEAR|MONTH|DAY/.test(unit) ? `substr(${sum}, 1, length(${time}))` : sum;
}

/** `type` is the words after AS, such as `DECIMAL(8, 2)`. */
export function castSql(value: string, type: string, target: Target): string {
  const [, name = '', size, scale = '0'] = /^(\w+)\s*(?:\((\d+)(?:, (\d+))?\))?/.exec(type.toUpperCase()) ?? [];
  if (/^N?CHAR$/.test(name)) return size ? `substr(CAST(${value} AS text), 1, ${size})` : `CAST(${value} AS text)`;
  if (/^((UN)?SIGNED|INT|INTEGER)$/.test(name)) return `CAST(${callSql('ROUND', [value], target)} AS bigint)`;
  if (name === 'DECIMAL') return callSql('ROUND', [value, scale], target);
  if (/^(DOUBLE|FLOAT|REAL)$/.test(name)) return `CAST(${value} AS double precision)`;
  if (!/^(DATE|TIME|DATETIME|JSON)$/.test(name)) return `CAST(${value} AS ${type})`;
  if (target === 'sqlite') return `${name.toLowerCase()}(${value})`;
  return `CAST(${value} AS ${{ DATETIME: 'timestamp', JSON: 'jsonb' }[name] ?? name})`;
}
