import { ApexError } from 'apex-ts';
import { User } from './Models/User.ts';
import { hashPassword, verifyPassword } from './passwords.ts';

const EMAIL = /^[^\s@\p{C}]+@[^\s@\p{C}]+$/u;
const MAX_EMAIL_LENGTH = 254;
const MIN_PASSWORD_LENGTH = 8;
const MAX_PASSWORD_LENGTH = 1024;

export function normalEmail(email: string): string {
  return email.trim().normalize('NFC').toLowerCase();
}

export class Accounts {
  async create(email: string, password: string): Promise<User> {
    await this.checkNewEmail(email);
    return User.insert({ email: normalEmail(email), password_hash: await hashPassword(checked(password)) });
  }

  async checkNewEmail(email: string): Promise<void> {
    if (!isEmail(normalEmail(email))) {
      throw new ApexError('USERS_BAD_EMAIL', `${JSON.stringify(email)} is not an e-mail address.`);
    }
    if (await User.whereFirst('email = %s', normalEmail(email))) {
      throw new ApexError('USERS_EXISTS', `${normalEmail(email)} has an account already.`, {
        hint: '"apex users password" sets its password.',
      });
    }
  }

  /** This also ends the user's sessions. */
  async setPassword(user: User, password: string): Promise<void> {
    await user.save({ password_hash: await hashPassword(checked(password)) });
  }

  async find(email: string): Promise<User | null> {
    const wanted = normalEmail(email);
    const user = isEmail(wanted) ? await User.whereFirst('email = %s', wanted) : null;
    // MySQL also finds "ann" for "änn", which would give one account many names to be tried under.
    return user && normalEmail(user.email) === wanted ? user : null;
  }

  /** The user, if the password is theirs. */
  async verify(email: string, password: string): Promise<User | null> {
    const user = await this.find(email);
    return password.length <= MAX_PASSWORD_LENGTH && (await verifyPassword(password, user?.password_hash))
      ? user
      : null;
  }
}

function isEmail(text: string): boolean {
  return text.length <= MAX_EMAIL_LENGTH && EMAIL.test(text);
}

function checked(password: string): string {
  if (password.length >= MIN_PASSWORD_LENGTH && password.length <= MAX_PASSWORD_LENGTH) return password;
  throw new ApexError(
    'USERS_BAD_PASSWORD',
    `A password has ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters.`,
    {
      hint: 'Type it at the prompt, or pipe it to standard input.',
    },
  );
}
