import { reasonOf } from '../../base/failure.js';
import { lazy } from '../../base/lazy.js';
import { runStage } from '../../batch/stage-stream.js';
import { type Settings, withHost } from '../../options/settings.js';
import { RunState } from '../../pipeline/run-state.js';
import { GrowingFile } from '../../read/source/follow.js';
import { type InputEvent, isLive, STANDARD_INPUT } from '../../read/source/inputs.js';
import { openTerminal } from '../../screen/terminal.js';
import { Sheet } from '../../view/data/sheet.js';
import { SheetLoader } from '../../view/data/sheet-loader.js';
import { type Ending, Viewer, type ViewerOptions } from '../../view/viewer.js';
import { EXIT, exitOnSignals, holdMessages, type Messages } from '../process.js';
import { print } from '../stdout.js';
import { checkFollowing, followFile, onlyOnce } from './follow-table.js';
import { commandFor } from './view-command.js';

/** The viewer waits this long for a first row, so that an input which is empty or cannot be read opens none. */
const FIRST_ROW_MS = 200;

export interface ViewRequest extends ViewerOptions {
  key?: string;
  args: readonly string[];
  paths: readonly string[];
  /** It opens whatever the input, since nothing else could show a message. */
  inWindow: boolean;
}

/** `ttable -i`. */
export async function viewTable(
  events: AsyncIterable<InputEvent>,
  given: Settings,
  request: ViewRequest,
  messages: Messages,
): Promise<number> {
  const { key, args, paths, inWindow } = request;
  const settings = withHost(given, { reporter: onlyOnce(messages), display: 'screen' });
  const run = new RunState();
  const sheet = new Sheet(settings, run);
  const filling = new SheetLoader(sheet, settings, run, key);
  // Standard input can be read again only where it is this process's own, and a file.
  const isRepeatable = !isLive(paths) && !(paths.includes(STANDARD_INPUT) && (inWindow || paths.length > 1));
  const file = !isRepeatable ? undefined : GrowingFile.at(paths[paths.length - 1]);
  let viewer: Viewer | undefined;
  const early: string[] = [];
  const onMessage = (line: string): void => {
    const message = line.replace(/^ttable: /, '');
    if (viewer) viewer.warn(message);
    else early.push(message);
  };
  const { interrupted, command } = await holdMessages(messages, onMessage, async (): Promise<Ending> => {
    let [isReading, hasTable] = [true, false];
    let open = (): void => {};
    const read = runStage(events, filling.stage, settings.host.live, (batch) => {
      filling.add(batch);
      hasTable ||= batch.rows + batch.columns.length > 0;
      if (batch.rows > 0) open();
      viewer?.rowsCame();
    })
      // What was read before a failure, such as a full disk, stays in view.
      .catch((error: unknown) => messages.fail(reasonOf(error)))
      .then(() => {
        isReading = false;
        filling.end();
        viewer?.inputEnded();
        open();
      });
    await new Promise<void>((resolve) => {
      open = resolve;
      setTimeout(resolve, inWindow ? 0 : FIRST_ROW_MS);
    });
    if (!isReading && !inWindow && !hasTable) return {};

    const startFollowing = lazy(() =>
      read.then(() => file && viewer && followFile(file, paths.slice(0, -1), { sheet, viewer, settings, key })),
    );
    const terminal = openTerminal();
    exitOnSignals();
    viewer = new Viewer(sheet, request, terminal, {
      follow() {
        if (file) checkFollowing(settings, run, key);
        startFollowing();
      },
      commandFor: (pane) => commandFor(pane, args),
      isWindow: inWindow,
    });
    for (const message of early) viewer.warn(message);
    if (isReading) viewer.rowsCame();
    else viewer.inputEnded();
    return viewer.closed;
  });
  if (command !== undefined) await print(`${command}\n`);
  return interrupted ? EXIT.interrupted : messages.status;
}
