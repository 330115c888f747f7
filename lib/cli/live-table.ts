import { reasonOf } from '../base/failure.js';
import { drain } from '../batch/stage.js';
import { runStage } from '../batch/stage-stream.js';
import type { Settings } from '../options/settings.js';
import { writing } from '../pipeline/pipeline.js';
import { type InputEvent, readFiles } from '../read/source/inputs.js';
import type { Input } from '../screen/keys.js';
import { Screen } from '../screen/screen.js';
import { openTerminal, streamTerminal } from '../screen/terminal.js';
import { DropEmpty } from '../shape/slice.js';
import { LiveTable } from '../view/live.js';
import { EXIT, exitOnSignals, type Messages } from './process.js';
import { isTerminal, printAll } from './stdout.js';

const FRAMES_PER_SECOND = 20;
/** However many rows a frame must sort, drawing takes at most about a fifth of the time. */
const PAUSE_PER_FRAME_TIME = 4;

const QUIT_KEYS = ['q', 'ctrl-c'];

/** `ttable --live` on a terminal. `inWindow`: it outlasts the input, until it is quit. */
export async function showLive(
  events: AsyncIterable<InputEvent>,
  settings: Settings,
  key: string | undefined,
  messages: Messages,
  inWindow = false,
): Promise<number> {
  const table = new LiveTable(settings, key);
  let nextFrameAt = 0;
  let timer: NodeJS.Timeout | undefined;
  exitOnSignals();
  await new Promise<void>((resolve, reject) => {
    const quitOnKey = (input: Input): void => {
      if (input.type !== 'key' || !QUIT_KEYS.includes(input.key.name)) return;
      close();
      resolve();
    };
    const screen = new Screen(inWindow ? openTerminal() : streamTerminal(undefined, process.stdout), {
      keepLastFrame: true,
      maxFps: FRAMES_PER_SECOND,
      view(size) {
        const start = Date.now();
        const frame = table.frame(size);
        nextFrameAt = Date.now() + PAUSE_PER_FRAME_TIME * (Date.now() - start);
        return frame;
      },
      onInput: inWindow ? quitOnKey : undefined,
      onAbort: (error) => error && reject(error),
    });
    const { show } = messages;
    if (isTerminal(2)) messages.show = (line) => screen.drawNow(`${line}\n`);
    const redraw = (): void => {
      timer = undefined;
      screen.redraw();
    };
    const read = runStage(events, table.input(), settings.surroundings.live, (batch) => {
      table.add(batch);
      timer ??= setTimeout(redraw, Math.max(0, nextFrameAt - Date.now()));
    });
    const close = (): void => {
      clearTimeout(timer);
      screen.close();
      messages.show = show;
      table.snapshot(true);
    };
    if (inWindow) read.catch((error: unknown) => messages.fail(reasonOf(error)));
    else read.finally(close).then(resolve, reject);
  });
  return messages.status;
}

/** `ttable --key`, or live groups, where nothing can be redrawn: the table as it stands at the end, or at Ctrl-C. */
export async function printLatest(
  paths: readonly string[],
  settings: Settings,
  key: string | undefined,
  messages: Messages,
): Promise<number> {
  const table = new LiveTable(settings, key);
  const interruption = new Promise<boolean>((resolve) => process.once('SIGINT', () => resolve(true)));
  const interrupted = await Promise.race([
    interruption,
    runStage(readFiles(paths), table.input(), settings.surroundings.live, (batch) => table.add(batch)),
  ]);
  await printAll(
    drain(
      writing({ ...settings, config: { ...settings.config, sample: 'all' } }),
      drain(new DropEmpty(false), table.snapshot(true)),
    ),
  );
  return interrupted ? EXIT.interrupted : messages.status;
}
