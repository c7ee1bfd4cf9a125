// Finding text in any letter case, alike on every engine.
import type { Db } from '../db.ts';

/** `position` is the parameter's, whose value comes from `searchPattern`. */
export function containsText(db: Db, expression: string, position: number): string {
  const text = `CAST(${expression} AS ${db.engine === 'mysql' ? 'CHAR' : 'TEXT'})`;
  const pattern = db.dialect.parameter(position);
  return db.engine === 'sqlite' ? `${text} GLOB ${pattern}` : `LOWER(${text}) LIKE LOWER(${pattern}) ESCAPE '!'`;
}

export function searchPattern(db: Db, search: string): string {
  if (db.engine !== 'sqlite') return `%${search.replace(/[!%_]/g, '!$&')}%`;
  // SQLite's LIKE and LOWER know the cases of A to Z only, so each letter's are spelt out.
  const pattern = search.replace(/[\p{L}*?[]/gu, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    return `[${[...cases].filter((form) => [...form].length === 1).join('')}]`;
  });
  return `*${pattern}*`;
}
