// In a development build, bin/ imports this in place of lib/cli/process.ts.
// A released command reports every error in one line. This adds the stack trace of any error that is a bug.
import { Failure } from '../lib/base/failure.ts';
import { runCommand as runReleased, writeError } from '../lib/cli/process.ts';
import { OutputClosed } from '../lib/cli/stdout.ts';

function printIfBug(error) {
  if (!(error instanceof Failure || error instanceof OutputClosed)) writeError(`${error?.stack ?? error}\n`);
}

export function runCommand(name, main) {
  process.on('uncaughtExceptionMonitor', printIfBug);
  runReleased(name, (...args) =>
    main(...args).catch((error) => {
      printIfBug(error);
      throw error;
    }),
  );
}
