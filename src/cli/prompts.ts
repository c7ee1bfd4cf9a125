import { ApexError } from '../support/errors.ts';

export interface PromptOptions {
  readonly yes?: boolean;
}

export const YES_OPTION = ['-y, --yes', 'accept every default'] as const;
export const FORCE_OPTION = ['-f, --force', 'overwrite existing files'] as const;

/** `--yes` answers yes; `suggested` is what Enter answers at a terminal. */
export async function confirm(question: string, options: PromptOptions, suggested = true): Promise<boolean> {
  if (options.yes) return true;
  const prompts = await terminalPrompts(question, '--yes');
  return prompts.confirm({ message: question, default: suggested });
}

export async function ask(question: string, fallback: string, options: PromptOptions): Promise<string> {
  if (options.yes) return fallback;
  const prompts = await terminalPrompts(question, '--yes');
  return prompts.input({ message: question, default: fallback });
}

export async function terminalPrompts(question: string, flag: string): Promise<typeof import('@inquirer/prompts')> {
  if (!process.stdin.isTTY) {
    throw new ApexError('CLI_NEEDS_ANSWER', `There is no terminal at which to ask "${question}"`, {
      hint: `Pass ${flag}.`,
    });
  }
  return import('@inquirer/prompts');
}
