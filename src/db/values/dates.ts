import { Misfit } from './misfit.ts';

const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const TIME = /^(-?\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/;
const MAX_PRECISION = 6;
const MAX_HOURS = 838;

interface Instant {
  /** `YYYY-MM-DD HH:MM:SS` in UTC. */
  readonly seconds: string;
  readonly fraction: string;
}

function toInstant(value: unknown): Instant | undefined {
  if (typeof value === 'string') return parseInstant(value);
  if (!(value instanceof Date)) return undefined;
  const year = value.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return undefined;
  const text = value.toISOString();
  return { seconds: `${text.slice(0, 10)} ${text.slice(11, 19)}`, fraction: text.slice(20, 23) };
}

/** Text without a zone is UTC. */
function parseInstant(text: string): Instant | undefined {
  const [, day, minutes = '00:00', seconds = '00', fraction = '', zone = 'Z'] = DATE_TIME.exec(text) ?? [];
  const local = `${day}T${minutes}:${seconds}`;
  const instant = toInstant(new Date(`${local}Z`));
  // Date rolls February 30 over into March.
  if (day === undefined || !instant?.seconds.startsWith(day)) return undefined;
  const utc = zone === 'Z' ? instant : toInstant(new Date(local + zone.padEnd(5, '0')));
  return utc && { seconds: utc.seconds, fraction };
}

/** One instant has one spelling, so that SQLite can compare the text. Digits past the precision are cut off. */
export function toDateTimeText(value: unknown, precision = MAX_PRECISION): string {
  const instant = toInstant(value);
  if (instant === undefined) throw new Misfit('must be a date and time');
  const digits = instant.fraction.slice(0, precision).padEnd(MAX_PRECISION, '0');
  const fraction = digits.replace(/(?:000)+$/, '');
  return fraction === '' ? instant.seconds : `${instant.seconds}.${fraction}`;
}

export function toDateText(value: unknown): string {
  const instant = toInstant(typeof value === 'string' && DATE_TIME.test(value) ? value.slice(0, 10) : value);
  if (instant === undefined) throw new Misfit('must be a date, as YYYY-MM-DD');
  return instant.seconds.slice(0, 10);
}

export function toTimeText(value: unknown, precision?: number): string {
  const [, hours, minutes, seconds = '00', fraction = ''] = (typeof value === 'string' && TIME.exec(value)) || [];
  if (hours === undefined || Math.abs(Number(hours)) > MAX_HOURS) throw new Misfit('must be a time, as HH:MM:SS');
  const digits = precision === undefined ? fraction : fraction.slice(0, precision).padEnd(precision, '0');
  return `${hours.replace(/\b\d$/, '0$&')}:${minutes}:${seconds}${digits === '' ? '' : `.${digits}`}`;
}

/** Reads a stored date and time. Text that is none, such as MySQL's zero date, gives null. */
export function readDateTime(text: string): Date | null {
  // Nearly every value has one of these two forms, and reading the digits is several times faster than a pattern.
  if (text.length === 19 || (text.length === 22 && text.endsWith('+00'))) {
    const year = pair(text, 0) * 100 + pair(text, 2);
    const day = pair(text, 8);
    if (year >= 100 && day > 0 && text[4] === '-' && text[16] === ':') {
      return new Date(Date.UTC(year, pair(text, 5) - 1, day, pair(text, 11), pair(text, 14), pair(text, 17)));
    }
  }
  const instant = parseInstant(text);
  if (instant === undefined) return null;
  return new Date(`${instant.seconds.replace(' ', 'T')}.${instant.fraction.slice(0, 3).padEnd(3, '0')}Z`);
}

function pair(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}
