import { reasonOf } from '../base/failure.js';
import { runStage } from '../batch/stage-stream.js';
import type { Settings } from '../options/settings.js';
import { reading } from '../pipeline/pipeline.js';
import type { InputEvent } from '../read/source/inputs.js';
import { openTerminal } from '../screen/terminal.js';
import { Sheet } from '../view/sheet.js';
import { Viewer, type ViewerOptions } from '../view/viewer.js';
import { EXIT, exitOnSignals, holdMessages, type Messages } from './process.js';

/** The viewer waits this long for a first row, so that an input which is empty or cannot be read opens none. */
const FIRST_ROW_MS = 200;

/** `ttable -i`. `inWindow`: it opens whatever the input, since nothing else could show a message. */
export async function viewTable(
  events: AsyncIterable<InputEvent>,
  settings: Settings,
  options: ViewerOptions,
  messages: Messages,
  inWindow = false,
): Promise<number> {
  const sheet = new Sheet(settings);
  let viewer: Viewer | undefined;
  const early: string[] = [];
  const onMessage = (line: string): void => {
    const message = line.replace(/^ttable: /, '');
    if (viewer) viewer.warn(message);
    else early.push(message);
  };
  const interrupted = await holdMessages(messages, onMessage, async () => {
    let isReading = true;
    await new Promise<void>((open) => {
      setTimeout(open, inWindow ? 0 : FIRST_ROW_MS);
      const read = runStage(events, reading(settings, true), settings.surroundings.live, (batch) => {
        sheet.add(batch);
        if (batch.rows > 0) open();
        viewer?.rowsCame();
      });
      // What was read before a failure, such as a full disk, stays in view.
      read
        .catch((error: unknown) => messages.fail(reasonOf(error)))
        .then(() => {
          isReading = false;
          viewer?.inputEnded();
          open();
        });
    });
    if (!isReading && !inWindow && sheet.store.rows + sheet.view.columns.list().length === 0) return false;
    const terminal = openTerminal();
    exitOnSignals();
    viewer = new Viewer(sheet, options, terminal);
    for (const message of early) viewer.warn(message);
    if (!isReading) viewer.inputEnded();
    return viewer.closed;
  });
  return interrupted ? EXIT.interrupted : messages.status;
}
