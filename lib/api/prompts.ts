// One-call questions for scripts. Each reads one line with `readAnswer`.
import { aBoolean, aFunction, anObjectWith, aString } from '../base/checks.js';
import { validationError } from '../widget/validate.js';
import { TERMINAL_CHECKS, type TerminalOptions } from './interactive.js';
import { readAnswer } from './read-answer.js';

export interface PasswordOptions extends TerminalOptions {
  /** Returns what is wrong with the answer, or undefined if it is valid. The question stays open until it is valid. */
  validate?(answer: string): string | undefined;
}

export interface AskOptions extends PasswordOptions {
  /** The answer if the user enters nothing. */
  default?: string;
}

export interface ConfirmOptions extends TerminalOptions {
  /** The answer if the user enters nothing. Default: false. */
  default?: boolean;
}

function errorIn(answer: string, { validate }: PasswordOptions): string | undefined {
  return validationError('validate', () => validate?.(answer));
}

/** Asks for a line of text. Resolves to `undefined` if the user cancels. */
export async function ask(question: string, options: AskOptions = {}): Promise<string | undefined> {
  aString(question, 'question');
  anObjectWith<AskOptions>({ ...TERMINAL_CHECKS, validate: aFunction, default: aString })(options, '');
  const { default: fallback } = options;
  const text = fallback ? `${question} (${fallback})` : question;
  return readAnswer({ text, fallback, validate: (answer) => errorIn(answer, options) }, options);
}

/** Asks for a secret, which is never shown. Resolves to `undefined` if the user cancels. */
export async function password(question: string, options: PasswordOptions = {}): Promise<string | undefined> {
  aString(question, 'question');
  anObjectWith<PasswordOptions>({ ...TERMINAL_CHECKS, validate: aFunction })(options, '');
  return readAnswer({ text: question, isSecret: true, validate: (answer) => errorIn(answer, options) }, options);
}

/** Asks for yes or no. Resolves to `undefined` if the user cancels. */
export async function confirm(question: string, options: ConfirmOptions = {}): Promise<boolean | undefined> {
  aString(question, 'question');
  anObjectWith<ConfirmOptions>({ ...TERMINAL_CHECKS, default: aBoolean })(options, '');
  const [hint, fallback] = options.default ? ['Y/n', 'yes'] : ['y/N', 'no'];
  const validate = (answer: string): string | undefined =>
    /^\s*(y|yes|n|no)\s*$/i.test(answer) ? undefined : 'Type y or n.';
  const answer = await readAnswer({ text: `${question} (${hint})`, fallback, validate }, options);
  return answer === undefined ? undefined : /y/i.test(answer);
}
