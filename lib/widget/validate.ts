// Runs a caller's validation of a form field, or of the answer to a prompt.
import { callUserCode, Failure } from '../base/failure.js';
import { makeSafe } from '../text/safe.js';

/**
 * Returns the message that `validate` gives, as safe text, or undefined if the value is valid. A boolean or a promise
 * is an error, since guessing at its meaning could let an invalid value through. `name` is for error messages.
 */
export function validationError(name: string, validate: () => unknown): string | undefined {
  const message = callUserCode(() => name, validate) ?? '';
  if (typeof message === 'string') return makeSafe(message) || undefined;
  const kind = message instanceof Promise ? 'a promise' : `a value of type ${typeof message}`;
  throw new Failure(`${name} must return a message, or undefined if the value is valid, not ${kind}`);
}
