import { type ChildProcess, fork } from 'node:child_process';
import { frameworkPath } from '../support/files.ts';
import type { Call, Calls, Failure, Outcome } from './protocol.ts';

const ENDED: Failure = {
  title: 'The site stopped',
  problem: 'Its process ended.',
  hint: 'The terminal shows why. Reload the page to start it again.',
  frames: [],
};

/** The supervisor's handle on one runner. */
export class RunnerProcess {
  hasEnded = false;
  readonly #child: ChildProcess;
  readonly #waiting = new Map<number, (outcome: Outcome<never>) => void>();
  #calls = 0;

  constructor(root: string, env: NodeJS.ProcessEnv) {
    this.#child = fork(frameworkPath('dist/dev-runner.js'), { cwd: root, env });
    this.#child.on('message', (reply: { id?: number; outcome: Outcome<never> }) => {
      this.#waiting.get(reply?.id ?? -1)?.(reply.outcome);
      this.#waiting.delete(reply?.id ?? -1);
    });
    this.#child.on('exit', (code, signal) => {
      if (!this.#child.killed) console.error(`The site's process ended with ${signal ?? `code ${code}`}.`);
    });
    for (const event of ['disconnect', 'error']) this.#child.on(event, () => this.#end());
  }

  call<Name extends keyof Calls>(name: Name, argument = ''): Promise<Outcome<Awaited<ReturnType<Calls[Name]>>>> {
    if (this.hasEnded) return Promise.resolve({ failure: ENDED });
    const call: Call = { id: ++this.#calls, name, argument };
    this.#child.send(call);
    return new Promise((resolve) => this.#waiting.set(call.id, resolve));
  }

  /** No gentler signal would end a site that is stuck in a loop, and an open transaction rolls back either way. */
  kill(): void {
    this.#child.kill('SIGKILL');
    this.#end();
  }

  #end(): void {
    this.hasEnded = true;
    for (const resolve of this.#waiting.values()) resolve({ failure: ENDED });
    this.#waiting.clear();
  }
}
