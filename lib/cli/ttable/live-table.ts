// The modes for `--live` and `--key`, in which a table's rows change as input arrives.
import { reasonOf } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import { drain } from '../../batch/stage.js';
import { runStage } from '../../batch/stage-stream.js';
import { ChangingRows } from '../../live/changing-rows.js';
import { HIGHLIGHT_MS } from '../../live/live-rows.js';
import { LiveTable } from '../../live/live-table.js';
import type { Settings } from '../../options/settings.js';
import { combineFiles } from '../../pipeline/combine/combine.js';
import { writing } from '../../pipeline/pipeline.js';
import { RunState } from '../../pipeline/run-state.js';
import type { InputSource, RunInput } from '../../pipeline/wiring.js';
import { readFiles } from '../../read/source/inputs.js';
import { Screen } from '../../screen/screen.js';
import { foregroundTerminal, streamTerminal, type Terminal } from '../../screen/terminal.js';
import { DropEmpty } from '../../shape/slice.js';
import { EXIT, exitOnSignals, type Messages } from '../process.js';
import { isTerminal, printAll } from '../stdout.js';

const FRAMES_PER_SECOND = 20;
/**
 * After each frame, pause for this many times as long as the frame took to build. Drawing then takes at most about a
 * fifth of the time, however many rows each frame must sort.
 */
const FRAME_PAUSE_FACTOR = 4;

const QUIT_KEYS = ['q', 'ctrl-c'];

/**
 * Returns the controlling terminal, so that keys can be read. If there is none, or this is a background job, returns a
 * terminal that only writes to standard output.
 */
function liveTerminal(): Terminal {
  return foregroundTerminal() ?? streamTerminal(undefined, process.stdout);
}

/**
 * Redraws a table in place as rows arrive, and returns the exit status. If `inWindow` is true (under `--open-term`),
 * the table stays open after the input ends, until the user quits.
 */
export async function showLive(
  source: InputSource,
  settings: Settings,
  key: string | undefined,
  messages: Messages,
  inWindow = false,
): Promise<number> {
  const rows = new ChangingRows(settings, new RunState(), key);
  const table = new LiveTable(rows);
  const stage = rows.input();
  const { show } = messages;
  let nextFrameAt = 0;
  let timer: NodeJS.Timeout | undefined;
  let highlightTimer: NodeJS.Timeout | undefined;
  let isOver = false;
  exitOnSignals();
  await new Promise<void>((resolve, reject) => {
    /**
     * Closes the screen and settles the promise. `isEarly` is true if the input has not ended. Even then the
     * end-of-input warnings are reported, such as one about a named column that never appeared.
     */
    const end = (isEarly: boolean, error?: unknown): void => {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      screen.close();
      clearTimeout(highlightTimer);
      messages.show = show;
      if (error) {
        reject(error);
        return;
      }
      if (isEarly) stage.abandon?.();
      // The last snapshot is made only for its notes, which are not worth a long wait to someone who has quit.
      if (!isEarly || !rows.rows.spilled) for (const _ of rows.snapshot(true));
      resolve();
    };
    let isReading = true;
    const screen: Screen = new Screen(liveTerminal(), {
      keepLastFrame: true,
      keepsSignals: !inWindow,
      maxFps: FRAMES_PER_SECOND,
      view(size, isFinal) {
        const start = Date.now();
        const frame = table.frame(size, isFinal);
        nextFrameAt = Date.now() + FRAME_PAUSE_FACTOR * (Date.now() - start);
        clearTimeout(highlightTimer);
        // Changes are highlighted only briefly, so draw again to clear the highlights.
        if (table.hasHighlights) highlightTimer = setTimeout(() => screen.redraw(), HIGHLIGHT_MS);
        return frame;
      },
      onInput: (input) => input.type === 'key' && QUIT_KEYS.includes(input.key.name) && end(isReading),
      onAbort: (error) => end(isReading, error),
    });
    if (isTerminal(2)) messages.show = (line) => screen.drawNow(`${line}\n`);
    const redraw = (): void => {
      timer = undefined;
      screen.redraw();
    };
    runStage(source(rows.settings, rows.run), stage, settings.host.live, (batch) => {
      rows.add(batch);
      timer ??= setTimeout(redraw, Math.max(0, nextFrameAt - Date.now()));
    })
      .catch((error: unknown) => (inWindow ? messages.fail(reasonOf(error)) : end(false, error)))
      .then(() => {
        isReading = false;
        if (!inWindow) end(false);
      })
      .catch(reject);
  });
  return messages.status;
}

/**
 * Prints a live table's final state once, when the input ends or at Ctrl-C, and returns the exit status. Used for
 * `--key`, and for `--live` with groups, when the output cannot be redrawn.
 */
export async function printLatest(
  paths: readonly string[],
  settings: Settings,
  key: string | undefined,
  messages: Messages,
): Promise<number> {
  const rows = new ChangingRows(settings, new RunState(), key);
  const stage = rows.input();
  const source = settings.host.combined ? combineFiles(paths, rows.settings, rows.run, key) : readFiles(paths);
  const interruption = new Promise<boolean>((resolve) => process.once('SIGINT', () => resolve(true)));
  const interrupted = await Promise.race([
    interruption,
    runStage<RunInput, Batch>(source, stage, settings.host.live, (batch) => rows.add(batch)),
  ]);
  // From here on Ctrl-C ends the process at once. So does the first one, if the rows would take long to sort.
  process.removeAllListeners('SIGINT');
  if (interrupted && rows.rows.spilled) return EXIT.interrupted;
  if (interrupted) stage.abandon?.();
  const writer = writing({ ...settings, config: { ...settings.config, sample: 'all' } }, rows.run);
  await printAll(drain(writer, drain(new DropEmpty(false), rows.snapshot(true))));
  return interrupted ? EXIT.interrupted : messages.status;
}
