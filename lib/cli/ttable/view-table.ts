// The mode for `ttable --interactive`, which loads the input into the full-screen viewer.
import { Failure, reasonOf } from '../../base/failure.js';
import { lazy } from '../../base/lazy.js';
import { runStage } from '../../batch/stage-stream.js';
import { type Settings, withHost } from '../../options/settings.js';
import { RunState } from '../../pipeline/run-state.js';
import type { InputSource } from '../../pipeline/wiring.js';
import { fileIdentity, inputIdentities } from '../../read/source/file-identity.js';
import { GrowingFile } from '../../read/source/follow.js';
import { isLive, STANDARD_INPUT } from '../../read/source/inputs.js';
import { openTerminal } from '../../screen/terminal.js';
import { Sheet } from '../../view/data/sheet.js';
import { SheetLoader } from '../../view/data/sheet-loader.js';
import type { ViewerOptions, ViewerResult } from '../../view/host.js';
import { Viewer } from '../../view/viewer.js';
import { EXIT, exitOnSignals, holdMessages, type Messages } from '../process.js';
import { print } from '../stdout.js';
import { checkCanFollow, followFile, withoutRepeats } from './follow-file.js';
import { commandFor } from './view-command.js';

/**
 * How long to wait for a first row before opening the viewer. If the input turns out to be empty or unreadable within
 * this time, the viewer does not open.
 */
const FIRST_ROW_WAIT_MS = 200;

/** What only the process that opens the inputs can find out about them. A new window is told by that process. */
export interface InputFacts {
  /** True if all the inputs are regular files, and so are sure to end. */
  isFinite: boolean;
  identities: string[];
}

export function describeInputs(paths: readonly string[]): InputFacts {
  return { isFinite: !isLive(paths), identities: inputIdentities(paths) };
}

export interface ViewRequest extends ViewerOptions {
  inputs: InputFacts;
  key?: string;
  args: readonly string[];
  paths: readonly string[];
  /**
   * True in a window that `--open-term` opened. The viewer then opens even if the input is empty or unreadable, because
   * nothing else in that window could show the message.
   */
  inWindow: boolean;
}

/** Shows the input in the viewer until the user quits, and returns the exit status. */
export async function viewTable(
  source: InputSource,
  given: Settings,
  request: ViewRequest,
  messages: Messages,
): Promise<number> {
  const { key, args, paths, inputs, inWindow } = request;
  const settings = withHost(given, { reporter: withoutRepeats(messages), display: 'screen' });
  const run = new RunState();
  const sheet = new Sheet(settings, run);
  const loader = new SheetLoader(sheet, settings, run, key);
  // Following a file means reading the inputs again. Standard input allows that only if it is a regular file, is the
  // only input, and belongs to this process (in a new window it belongs to the original command).
  const canReread =
    paths.length > 0 && !isLive(paths) && !(paths.includes(STANDARD_INPUT) && (inWindow || paths.length > 1));
  const { follow = false, merge } = settings.config;
  const file = !canReread || settings.host.combined ? undefined : GrowingFile.at(paths[paths.length - 1]);
  let viewer: Viewer | undefined;
  const earlyMessages: string[] = [];
  const onMessage = (line: string): void => {
    const message = line.replace(/^ttable: /, '');
    if (viewer) viewer.warn(message);
    else earlyMessages.push(message);
  };
  const { interrupted, command } = await holdMessages(messages, onMessage, async (): Promise<ViewerResult> => {
    let [isReading, hasTable] = [true, false];
    let open = (): void => {};
    const read = runStage(source(settings, run), loader.stage, settings.host.live, (batch) => {
      loader.add(batch);
      hasTable ||= batch.rows + batch.columns.length > 0;
      if (batch.rows > 0) open();
      viewer?.rowsChanged();
    })
      // After a failure, such as a full disk, the rows that were already read stay in view.
      .catch((error: unknown) => messages.fail(reasonOf(error)))
      .then(() => {
        isReading = false;
        loader.end();
        viewer?.inputEnded();
        open();
      });
    await new Promise<void>((resolve) => {
      open = resolve;
      setTimeout(resolve, inWindow ? 0 : FIRST_ROW_WAIT_MS);
    });
    if (!isReading && !inWindow && !hasTable) return {};

    const startFollowing = lazy(() =>
      read.then(() => file && viewer && followFile(file, paths.slice(0, -1), { sheet, viewer, settings, key })),
    );
    const terminal = openTerminal();
    exitOnSignals();
    viewer = new Viewer(sheet, request, terminal, {
      follow() {
        if (merge && !follow && canReread) throw new Failure('to follow merged files, start with --merge --follow');
        if (file) checkCanFollow(settings, run, key);
        startFollowing();
      },
      commandFor: (pane) => commandFor(pane, args),
      isWindow: inWindow,
      isFinite: inputs.isFinite && !follow,
      startsFollowing: follow,
      isInput(path) {
        // The inputs are looked up again, since a name may have passed to a new file, as when a log is rotated.
        const identity = fileIdentity(path);
        return identity !== undefined && [...inputs.identities, ...inputIdentities(paths)].includes(identity);
      },
    });
    for (const message of earlyMessages) viewer.warn(message);
    if (isReading) viewer.rowsChanged();
    else viewer.inputEnded();
    return viewer.closed;
  });
  if (command !== undefined) await print(`${command}\n`);
  return interrupted ? EXIT.interrupted : messages.status;
}
