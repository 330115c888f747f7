import type { Argv } from 'yargs';
import { lazyModule } from '../../base/lazy.js';

/** It takes longer to load than a small table takes to show, so it serves only the help and completion. */
const yargs = lazyModule<(args: readonly string[]) => Argv & { usageConfiguration(settings: object): Argv }>('yargs');

/** As it loads, yargs opens both outputs as streams, which changes a pipe's mode, and under Wine fails. It has no use for them. */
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

/** A yargs that knows no flag of its own, and takes names as they are. */
export function bareYargs(name: string): Argv {
  return withoutOutputs(yargs)([])
    .usageConfiguration({ 'hide-types': true })
    .scriptName(name)
    .locale('en')
    .help(false)
    .version(false)
    .parserConfiguration({ 'boolean-negation': false, 'camel-case-expansion': false, 'dot-notation': false });
}
