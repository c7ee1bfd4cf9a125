import type { Db } from '../../db.ts';
import { suspendingCascades } from '../../sqlite/ddl-foreign-keys.ts';
import { locate } from '../errors.ts';
import type { SqlNotice, SqlOptions, SqlSummary } from '../options.ts';
import { schemaTransaction } from '../schema-transaction.ts';
import { SqlSession } from '../session.ts';
import type { Source } from '../source.ts';
import { locationIn, splitStatements } from '../splitter.ts';
import { textOf } from '../translate/literals.ts';

const OWN_TRANSACTION = /^(begin|start\s+transaction|commit|end)\b/i;
const OTHER_DATABASE = /^((create|drop|alter)\s+database|use|attach|detach)\b/i;
const ROW_CHANGE = /^(update|delete|replace|insert|with)\b/i;

/** Runs a file that was written for this engine, untranslated, all or nothing. */
export async function runNative(db: Db, source: Source, options: SqlOptions): Promise<SqlSummary> {
  const notices: SqlNotice[] = [];
  let index = 0;
  const run = async (setCascades?: (act: boolean) => Promise<void>): Promise<void> => {
    for await (const statement of splitStatements(source, db.engine, new SqlSession(), options.onProgress)) {
      if (index++ < (options.skipStatements ?? 0)) continue;
      const location = locationIn(statement);
      try {
        const text = textOf({ kind: 'string', bytes: statement.bytes, charset: statement.charset });
        const [leftOut] = OTHER_DATABASE.exec(text) ?? [];
        if (leftOut) {
          const notice = { message: leftOutNotice(leftOut.toUpperCase()), location };
          notices.push(notice);
          options.onNotice?.(notice);
        }
        await setCascades?.(ROW_CHANGE.test(text));
        const result = leftOut || OWN_TRANSACTION.test(text) ? undefined : await db.runText(text);
        await options.afterStatement?.({ index: index - 1, line: statement.line, text: text.slice(0, 200), result });
      } catch (error) {
        throw locate(error, location);
      }
    }
  };
  await schemaTransaction(db, () => (db.engine === 'sqlite' ? suspendingCascades(db, run) : run())).catch(
    (error: unknown) => {
      throw locate(error, { file: source.file });
    },
  );
  return { statements: index, notices };
}

export function leftOutNotice(what: string): string {
  return `Left out ${what}: SQL only ever touches the configured database.`;
}
