import { Failure, reasonOf } from '../../base/failure.js';
import { runStage } from '../../batch/stage-stream.js';
import type { Settings } from '../../options/settings.js';
import { RunState } from '../../pipeline/run-state.js';
import type { Reporter } from '../../read/contract.js';
import type { GrowingFile } from '../../read/source/follow.js';
import { type InputEvent, readFiles } from '../../read/source/inputs.js';
import { isGrouped } from '../../shape/shape-options.js';
import type { Sheet } from '../../view/data/sheet.js';
import { SheetLoader } from '../../view/data/sheet-loader.js';
import type { Viewer } from '../../view/viewer.js';

/** By then a reader has given up the rows that it was holding for more input. */
const SETTLING_MS = 400;

/** Passes each message on only once, so that a second reading does not repeat the first. */
export function onlyOnce(reporter: Reporter): Reporter {
  const said = new Set<string>();
  const once = (level: keyof Reporter) => (message: string) => {
    if (!said.has(message)) reporter[level](message);
    said.add(message);
  };
  return { note: once('note'), warn: once('warn'), fail: once('fail') };
}

/** Rows that wait for the end of the input would never come. */
export function checkFollowing({ config }: Settings, { findings }: RunState, key: string | undefined): void {
  if (findings.detection?.format === 'parquet') throw new Failure('a Parquet file cannot be followed');
  const waiting = [config.summary && '--summary', config.sort && '--sort', isGrouped(config) && '--group'].find(
    Boolean,
  );
  if (waiting && key === undefined) throw new Failure(`a file cannot be followed under ${waiting}`);
}

/**
 * Follows the last of the inputs. They are read again from the start, since their readers have ended, and the last row
 * may have been only half written.
 */
export function followFile(
  file: GrowingFile,
  earlier: readonly string[],
  { sheet, viewer, settings, key }: { sheet: Sheet; viewer: Viewer; settings: Settings; key: string | undefined },
): void {
  const { config, host } = settings;
  const { counts, kernel } = sheet.view.run;
  const replaces = file.hasOnlyGrown;
  const again: Settings = {
    ...settings,
    config:
      config.tail === undefined || key !== undefined
        ? config
        : { ...config, tail: undefined, rowOffset: replaces ? counts.skipped : 0 },
    host: { ...host, live: true, oneInput: false },
  };
  const filling = new SheetLoader(sheet, again, new RunState(kernel), key, replaces);
  const show = (): void => {
    filling.show();
    viewer.rowsCame();
  };
  async function* events(): AsyncGenerator<InputEvent> {
    if (replaces) yield* readFiles(earlier);
    yield* file.events({
      onCaughtUp: () => setTimeout(show, SETTLING_MS),
      onRestart: (message) => viewer.say(message),
    });
  }
  runStage(events(), filling.stage, true, (batch) => {
    filling.add(batch);
    viewer.rowsCame();
  }).catch((error: unknown) => host.reporter.fail(reasonOf(error)));
}
