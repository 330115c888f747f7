// Lets the viewer follow a file as it grows, as `tail -F` does.
import { Failure, reasonOf } from '../../base/failure.js';
import { runStage } from '../../batch/stage-stream.js';
import type { Settings } from '../../options/settings.js';
import { flagThatAwaitsEnd } from '../../pipeline/combine/combine.js';
import { RunState } from '../../pipeline/run-state.js';
import type { Reporter } from '../../read/contract.js';
import type { GrowingFile } from '../../read/source/follow.js';
import { type InputEvent, readFiles } from '../../read/source/inputs.js';
import type { Sheet } from '../../view/data/sheet.js';
import { SheetLoader } from '../../view/data/sheet-loader.js';
import type { Viewer } from '../../view/viewer.js';

/**
 * How long to wait after reaching the end of the file before showing the re-read rows. By then a reader has flushed any
 * rows that it was holding back for more input.
 */
const FLUSH_WAIT_MS = 400;

/** Wraps a reporter so that it drops repeated messages. Following re-reads the input, which would repeat them all. */
export function withoutRepeats(reporter: Reporter): Reporter {
  const reported = new Set<string>();
  const once = (level: keyof Reporter) => (message: string) => {
    if (!reported.has(message)) reporter[level](message);
    reported.add(message);
  };
  return { note: once('note'), warn: once('warn'), fail: once('fail') };
}

/**
 * Throws if the input cannot be followed. `--summary`, `--sort` and `--group` output rows only at the end of the input,
 * which a followed file never reaches. They are allowed with `--key`, which recomputes them as rows arrive.
 */
export function checkCanFollow({ config }: Settings, { findings }: RunState, key: string | undefined): void {
  if (findings.detection?.format === 'parquet') throw new Failure('a Parquet file cannot be followed');
  const blockingFlag = flagThatAwaitsEnd(config);
  if (blockingFlag && key === undefined) throw new Failure(`a file cannot be followed under ${blockingFlag}`);
}

/**
 * Follows `file`, the last input. `earlier` are the paths of the inputs before it.
 *
 * If the file has only grown, all the inputs are read again from the start and replace the sheet's rows, because their
 * readers have ended and the last row may have been half written. If the file was rewritten, its new rows are added to
 * those in the sheet.
 */
export function followFile(
  file: GrowingFile,
  earlier: readonly string[],
  { sheet, viewer, settings, key }: { sheet: Sheet; viewer: Viewer; settings: Settings; key: string | undefined },
): void {
  const { config, host } = settings;
  const { counts, kernel } = sheet.view.run;
  const replaces = file.hasOnlyGrown;
  const followSettings: Settings = {
    ...settings,
    config:
      config.tail === undefined || key !== undefined
        ? config
        : { ...config, tail: undefined, rowOffset: replaces ? counts.skipped : 0 },
    host: { ...host, live: true, oneInput: false },
  };
  const loader = new SheetLoader(sheet, followSettings, new RunState(kernel), key, replaces);
  const show = (): void => {
    loader.show();
    viewer.rowsChanged();
  };
  async function* events(): AsyncGenerator<InputEvent> {
    if (replaces) yield* readFiles(earlier);
    yield* file.events({
      onCaughtUp: () => setTimeout(show, FLUSH_WAIT_MS),
      onRestart: (message) => viewer.showMessage(message),
    });
  }
  runStage(events(), loader.stage, true, (batch) => {
    loader.add(batch);
    viewer.rowsChanged();
  }).catch((error: unknown) => host.reporter.fail(reasonOf(error)));
}
