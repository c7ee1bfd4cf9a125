import { randomUUID } from 'node:crypto';
import { formatLocation } from '../support/errors.ts';
import { Changes } from './changes.ts';
import type { Failure, Outcome } from './protocol.ts';
import { RunnerProcess } from './runner-process.ts';

export interface Running {
  readonly runner: RunnerProcess;
  readonly port: number;
  readonly secret: string;
}

/** Keeps one runner on the site's current code, and a spare ready to take over. */
export class Supervisor {
  readonly #changes: Changes;
  readonly #secret = randomUUID();
  #runner: RunnerProcess;
  #spare: RunnerProcess | undefined;
  #state: Promise<Outcome<Running>>;
  #isRunning = false;

  constructor(
    private readonly root: string,
    /** Without .env, which each runner reads for itself. */
    private readonly env: NodeJS.ProcessEnv,
    private readonly onChange: () => void,
  ) {
    this.#changes = new Changes(root);
    this.#runner = new RunnerProcess(root, env);
    this.#state = this.#start();
  }

  /** Takes in any edits, and waits until the site runs on them or has failed to. */
  async current(): Promise<Outcome<Running>> {
    const change = this.#changes.take();
    if (change === 'views' && this.#isRunning) this.#state = this.#reloadViews(this.#state);
    else if (change || this.#runner.hasEnded) this.#restart();
    if (change) this.onChange();
    for (let state = this.#state; ; state = this.#state) {
      const outcome = await state;
      if (state === this.#state) return outcome;
    }
  }

  stop(): void {
    this.#runner.kill();
    this.#spare?.kill();
  }

  #restart(): void {
    this.#runner.kill();
    this.#runner = this.#spare?.hasEnded === false ? this.#spare : new RunnerProcess(this.root, this.env);
    this.#spare = undefined;
    this.#state = this.#start();
  }

  async #start(): Promise<Outcome<Running>> {
    const runner = this.#runner;
    this.#isRunning = false;
    const started = await runner.call('start', this.#secret);
    if (runner === this.#runner) {
      this.#spare ??= new RunnerProcess(this.root, this.env);
      this.#settle(started.failure);
    }
    return started.failure ? started : { value: { runner, port: started.value, secret: this.#secret } };
  }

  async #reloadViews(running: Promise<Outcome<Running>>): Promise<Outcome<Running>> {
    const runner = this.#runner;
    const { failure } = await runner.call('reloadViews');
    if (failure && runner === this.#runner) this.#settle(failure);
    return failure ? { failure } : running;
  }

  #settle(failure: Failure | undefined): void {
    this.#isRunning = !failure;
    if (!failure) return;
    const { location, problem, hint } = failure;
    console.error(['Error:', location && `${formatLocation(location)}:`, problem, hint].filter(Boolean).join(' '));
  }
}
