import type { Argv } from 'yargs';
import { lazyModule } from '../../base/lazy.js';

/** yargs takes longer to load than a small table takes to print, so it is used only for the help and for completion. */
const yargs = lazyModule<(args: readonly string[]) => Argv & { usageConfiguration(settings: object): Argv }>('yargs');

/**
 * Calls `load` with `process.stdout` and `process.stderr` replaced by stubs. yargs opens both streams as it loads,
 * although it does not need them here. Opening them changes a pipe's mode, and fails under Wine.
 */
function withoutOutputs<T>(load: () => T): T {
  const { stdout, stderr } = Object.getOwnPropertyDescriptors(process);
  const unopened = { get: () => ({}) };
  Object.defineProperties(process, { stdout: unopened, stderr: unopened });
  try {
    return load();
  } finally {
    Object.defineProperties(process, { stdout, stderr });
  }
}

/**
 * Returns a yargs instance with no built-in flags, and with no special handling of `--no-`, camel case or dots in
 * names.
 */
export function bareYargs(name: string): Argv {
  return withoutOutputs(yargs)([])
    .usageConfiguration({ 'hide-types': true })
    .scriptName(name)
    .locale('en')
    .help(false)
    .version(false)
    .parserConfiguration({ 'boolean-negation': false, 'camel-case-expansion': false, 'dot-notation': false });
}
