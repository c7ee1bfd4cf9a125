import { ApexError, type Cli } from 'apex-ts';
import type { Accounts } from '../Accounts.ts';

export default class Password {
  static description = "set an account's password, and end its sessions";
  static args = ['<email>'];

  async run(cli: Cli, accounts: Accounts): Promise<void> {
    const user = await accounts.find(cli.argument('email'));
    if (!user) throw new ApexError('USERS_UNKNOWN', `${JSON.stringify(cli.argument('email'))} has no account.`);
    await accounts.setPassword(user, await cli.secret('New password'));
    console.log(`Changed the password of ${user.email}.`);
  }
}
