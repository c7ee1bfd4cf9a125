import type { Cli } from 'apex-ts';
import type { Accounts } from '../Accounts.ts';

export default class Create {
  static description = 'add an account; the password comes from a prompt or standard input';
  static args = ['<email>'];

  async run(cli: Cli, accounts: Accounts): Promise<void> {
    await accounts.checkNewEmail(cli.argument('email'));
    const user = await accounts.create(cli.argument('email'), await cli.secret('Password'));
    console.log(`Created the account ${user.email}.`);
  }
}
