// Both sides of `--open-term`. The original process calls `feedWindow`, which opens a terminal window and sends it the
// input. A second ttable process runs in that window, and calls `enterWindow` to receive it.
import { realpathSync } from 'node:fs';
import { streamOf } from '../../batch/stage-stream.js';
import { connectToLauncher, decodeEvents, encodeEvents, readWindowOptions } from '../../launch/hand-over.js';
import { openWindow } from '../../launch/open-window.js';
import { type InputEvent, readFiles } from '../../read/source/inputs.js';
import { COLOR_VARIABLES } from '../../text/color.js';
import type { Invocation } from '../flags/ttable.js';
import { exitOnSignals, type Messages } from '../process.js';
import { describeInputs, type InputFacts } from './view-table.js';

/**
 * The internal flag with which `--open-term` starts ttable in the new window. The next argument is the path of the
 * hand-over folder, which holds the options and the input socket. It is in hex so that no terminal can misparse it.
 */
export const WINDOW_FLAG = '--in-window';

const FORWARDED_VARIABLES = ['TTABLE_OPTS', 'TMPDIR', ...COLOR_VARIABLES];

/**
 * What the process in the new window needs from the original command. A terminal may pass on neither the working
 * directory nor the environment.
 */
interface HandOver {
  args: string[];
  inputs: InputFacts;
  cwd: string;
  env: Record<string, string | undefined>;
}

/** Opens the window, and sends it the input until that ends or the window is closed. Returns the exit status. */
export async function feedWindow(
  args: string[],
  paths: readonly string[],
  { terminals, excludedTerminals }: Invocation,
  messages: Messages,
  sendsInput: boolean,
): Promise<number> {
  const { env } = process;
  exitOnSignals();
  const options: HandOver = {
    args,
    inputs: describeInputs(paths),
    cwd: process.cwd(),
    env: Object.fromEntries(FORWARDED_VARIABLES.map((name) => [name, env[name]])),
  };
  const argv = (folder: string): string[] => [
    process.execPath,
    realpathSync(process.argv[1]),
    WINDOW_FLAG,
    Buffer.from(folder).toString('hex'),
  ];
  const window = await openWindow({ argv, options, env, only: terminals, except: excludedTerminals });

  async function* events(): AsyncGenerator<InputEvent> {
    let name = '';
    for await (const event of readFiles(sendsInput ? paths : [])) {
      if ('opens' in event) name = event.opens;
      if ('unreadable' in event && event.isTrailing) messages.warn(`${name}: ${event.unreadable}`);
      else if ('unreadable' in event) messages.fail(`${name}: cannot be read: ${event.unreadable}`);
      yield event;
    }
  }
  await new Promise((resolve) => {
    streamOf(encodeEvents(events())).pipe(
      window.on('finish', resolve).on('close', resolve).on('error', resolve).resume(),
    );
  });
  return messages.status;
}

/**
 * Runs in the new window. Adopts the original command's working directory and `FORWARDED_VARIABLES`, and returns its
 * arguments, the facts about its inputs, and a function that connects to its input.
 */
export function enterWindow(encodedFolder: string): {
  args: string[];
  inputs: InputFacts;
  connect(): AsyncIterable<InputEvent>;
} {
  const folder = Buffer.from(encodedFolder, 'hex').toString();
  const { args, inputs, cwd, env } = readWindowOptions(folder) as HandOver;
  for (const name of FORWARDED_VARIABLES) delete process.env[name];
  Object.assign(process.env, env);
  process.chdir(cwd);
  return { args, inputs, connect: () => decodeEvents(connectToLauncher(folder)) };
}
