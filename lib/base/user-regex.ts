import { Failure, reasonOf } from './failure.js';

/**
 * Compiles a regular expression that a user typed. A leading `(?i)` ignores case. If it is invalid, the `Failure` ends
 * with `example`.
 */
export function compileRegex(typed: string, example: string): RegExp {
  const flags = typed.startsWith('(?i)') ? 'i' : '';
  const source = typed.slice(flags ? 4 : 0);
  const invalid = (error: unknown): Failure =>
    new Failure(`${reasonOf(error).replace(/^I/, 'i')}; write one as in: ${example}`);
  try {
    // Try Unicode mode first. It rejects needless escapes such as `\-`, so the common ones are rewritten in hex. If it
    // still fails, retry without Unicode mode, unless the pattern needs that mode, as `\p{L}` does.
    return new RegExp(
      source.replace(/\\(.)/gs, (found, sign: string) =>
        /[-"'_:@#%&=<>!,;~ ]/.test(sign) ? `\\x${sign.charCodeAt(0).toString(16)}` : found,
      ),
      `${flags}u`,
    );
  } catch (error) {
    if (/\\[pPu]\{/.test(source)) throw invalid(error);
  }
  try {
    return new RegExp(source, flags);
  } catch (error) {
    throw invalid(error);
  }
}
