import { Readable } from 'node:stream';
import { runStreams } from '../batch/stage-stream.js';
import { isLive, readFiles, STANDARD_INPUT } from '../read/source.js';
import { resolveSettings, type Settings } from '../table/settings.js';
import { tableStreams } from '../write/pipeline.js';
import { parseFlags } from './flags.js';
import { helpText, shortUsage } from './help.js';
import { EXIT, type Messages, version, writeError } from './process.js';
import { isTerminal, print, StandardOutput } from './stdout.js';
import { type Invocation, TTABLE } from './ttable-flags.js';

/** After Ctrl-C, a reader that takes nothing more is not waited for longer than this. */
const INTERRUPT_GRACE_MS = 500;

/** Returns whether Ctrl-C ended it. */
async function printTable(paths: readonly string[], settings: Settings): Promise<boolean> {
  const streams = tableStreams(settings);
  let interrupted = false;
  process.once('SIGINT', () => {
    interrupted = true;
    // The bottom border goes over the "^C" that the terminal has echoed.
    if (settings.surroundings.isTerminal) process.stdout.write('\r');
    streams[streams.length - 1].close();
    setTimeout(() => process.kill(process.pid, 'SIGINT'), INTERRUPT_GRACE_MS);
  });
  await runStreams(Readable.from(readFiles(paths), { highWaterMark: 1 }), streams, new StandardOutput());
  return interrupted;
}

export async function ttable(args: string[], messages: Messages): Promise<number> {
  const invocation: Invocation = { config: {} };
  const files = parseFlags(TTABLE, args, invocation);
  const paths = files.length > 0 ? files : [STANDARD_INPUT];
  const onTerminal = isTerminal(1);
  const columns = onTerminal ? process.stdout.columns : undefined;
  const settings = resolveSettings(invocation.config, {
    env: process.env,
    isTerminal: onTerminal,
    columns,
    live: isLive(paths),
    reporter: messages,
  });
  if (invocation.print) {
    await print(
      invocation.print === 'help' ? helpText(TTABLE, columns || undefined, settings.depth) : `${version()}\n`,
    );
    return EXIT.done;
  }
  if (files.length === 0 && isTerminal(0)) {
    writeError(shortUsage(TTABLE));
    return EXIT.failed;
  }
  return (await printTable(paths, settings)) ? EXIT.interrupted : messages.status;
}
