import type { SqlFiles } from 'apex-ts';
import { seed } from '#app/Demo/seed.ts';

export default class Migrate {
  async install(sql: SqlFiles): Promise<void> {
    await sql.run('install.sql');
    await seed();
  }
}
