import { hash } from 'node:crypto';
import { HttpError, type Session } from 'apex-ts';
import { User } from './Models/User.ts';

const SESSION_KEY = 'users.login';

interface Login {
  readonly id: number;
  readonly stamp: string;
}

/** Whoever is logged in. Behind RequireLogin, `id` and `email` can be read at once; elsewhere, ask `find()`. */
export class CurrentUser {
  #user: User | null | undefined;

  constructor(private session: Session) {}

  get id(): number {
    return this.#known().id;
  }

  get email(): string {
    return this.#known().email;
  }

  async find(): Promise<User | null> {
    if (this.#user !== undefined) return this.#user;
    const login = await this.session.get<Login>(SESSION_KEY);
    const user = login ? await User.whereId(login.id) : null;
    this.#user = user && stampOf(user) === login?.stamp ? user : null;
    return this.#user;
  }

  async logIn(user: User): Promise<void> {
    // A visitor keeps their basket, but no user gets another's.
    const earlier = await this.session.get<Login>(SESSION_KEY);
    await (earlier && earlier.id !== user.id ? this.session.destroy() : this.session.regenerate());
    await this.session.set(SESSION_KEY, { id: user.id, stamp: stampOf(user) });
    this.#user = user;
  }

  async logOut(): Promise<void> {
    await this.session.destroy();
    this.#user = null;
  }

  #known(): User {
    if (this.#user) return this.#user;
    if (this.#user === null) throw new HttpError(403);
    throw new Error('CurrentUser was read outside RequireLogin. Add that guard, or await find() first.');
  }
}

/** Changes with the password, and differs for a new user who gets an old one's id. */
function stampOf(user: User): string {
  return hash('sha256', user.password_hash, 'base64url');
}
