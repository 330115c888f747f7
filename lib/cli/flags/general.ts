// Flag handling that both commands share: defaults from the environment, `--help`, `--version` and `--completion`.
import { Failure } from '../../base/failure.js';
import { type ColorChoice, colorDepth } from '../../text/color.js';
import { shellWords } from '../../text/shell-word.js';
import { completionScript } from '../completion/scripts.js';
import { version } from '../process.js';
import { isTerminal } from '../stdout.js';
import { type Command, type GeneralOptions, parseFlags, withOrigin } from './flag.js';
import { briefHelpText, helpText } from './help.js';

/** Applies the default flags in an environment variable, such as `TTABLE_OPTS`. */
export function parseDefaults<Target>(command: Command<Target>, variable: string, target: Target): void {
  withOrigin(variable, () => {
    const [stray] = parseFlags(command, shellWords(process.env[variable] ?? ''), target);
    if (stray !== undefined) throw new Failure(`"${stray}" is not a flag`);
  });
}

/** Returns the text that `-h`, `--help`, `--version` or `--completion` prints. */
export async function aboutText<Target>(
  command: Command<Target>,
  about: NonNullable<GeneralOptions['about']>,
  color: ColorChoice = 'auto',
): Promise<string> {
  if (about === 'version') return `${version()}\n`;
  if (about !== 'help' && about !== 'usage') return completionScript(command.name, about);
  const onTerminal = isTerminal(1);
  const columns = (onTerminal && process.stdout.columns) || undefined;
  const depth = colorDepth(color, onTerminal, process.env);
  return about === 'usage' ? briefHelpText(command, depth) : helpText(command, columns, depth);
}
