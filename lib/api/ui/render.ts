import { anObjectWith, aSwitch, aWholeNumber } from '../../base/checks.js';
import type { Frame } from '../../screen/frames.js';
import { intercept } from '../../screen/intercept.js';
import type { Input, Key } from '../../screen/keys.js';
import { Screen } from '../../screen/screen.js';
import {
  type InputStream,
  isContinuousIntegration,
  type OutputStream,
  type Size,
  streamTerminal,
} from '../../screen/terminal.js';
import { makeSafe } from '../../text/safe.js';
import { aReadable, aWritable } from '../interactive.js';
import { type Child, DRAW_CHECKS, type DrawOptions, frameOfTree } from './nodes.js';

export interface RenderOptions extends DrawOptions {
  stdin?: InputStream;
  stdout?: OutputStream;
  /** Whether Ctrl-C unmounts, once keys are being read. Default: true. */
  exitOnCtrlC?: boolean;
  /** Use the alternate screen, with the tree in a box of its size. Nothing of it stays. */
  fullScreen?: boolean;
  /** Whether `console.log` and all else that the program writes to the terminal goes above the frame. Default: true. */
  patchConsole?: boolean;
  /** Default: 60. */
  maxFps?: number;
  /** Whether frames are redrawn, or only the last is written. Default: on a terminal, and not in CI. */
  interactive?: boolean;
}

/** Each `on…` returns the function that removes its listener. Its methods may be taken off it and called alone. */
export interface Instance<Result = void> {
  rerender(node: Child): void;
  /** Writes lines that stay for good, above the frame. */
  write(content: Child): void;
  size(): Size;
  onKey(listener: (key: Key) => void): () => void;
  onPaste(listener: (text: string) => void): () => void;
  onResize(listener: (size: Size) => void): () => void;
  /** Takes the frame off the screen until the next `rerender`. */
  clear(): void;
  /** Leaves the last frame on screen, and gives the terminal back. */
  unmount(): void;
  /** Unmounts, with a result for `waitUntilExit`; or with an error for it to reject with. */
  exit(result: Result | Error): void;
  /** Settles at the unmount. It rejects if a listener threw. */
  waitUntilExit(): Promise<Result | undefined>;
  lastFrame(): string;
}

const checkOptions = anObjectWith<RenderOptions>({
  ...DRAW_CHECKS,
  stdin: aReadable,
  stdout: aWritable,
  exitOnCtrlC: aSwitch,
  fullScreen: aSwitch,
  patchConsole: aSwitch,
  maxFps: aWholeNumber(1),
  interactive: aSwitch,
});

function subscribe<Listener>(listeners: Set<Listener>, listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** A test's view of what is mounted on its terminal. */
export interface Probe {
  onMount(controls: { send(input: Input): void; draw(): void }): void;
  onFrame(frame: Frame): void;
  onWrite(lines: string): void;
}

export const PROBES = new WeakMap<OutputStream, Probe>();

/** As much of the end of a frame as the terminal holds. */
function bottomOf({ lines, cursor }: Frame, rows: number): Frame {
  const over = Math.max(0, lines.length - rows);
  return {
    lines: lines.slice(over),
    cursor: cursor && cursor.row >= over ? { ...cursor, row: cursor.row - over } : undefined,
  };
}

/** Draws a tree under the cursor, and keeps it up to date. */
export function render<Result = void>(node: Child, options: RenderOptions = {}): Instance<Result> {
  checkOptions(options, '');
  const { stdout = process.stdout, exitOnCtrlC = true, patchConsole = true, maxFps } = options;
  const interactive = options.interactive ?? (stdout.isTTY === true && !isContinuousIntegration(process.env));
  const fullScreen = interactive && options.fullScreen;
  const probe = PROBES.get(stdout);
  const listeners = {
    key: new Set<(key: Key) => void>(),
    paste: new Set<(text: string) => void>(),
    resize: new Set<(size: Size) => void>(),
  };
  const terminal = streamTerminal(undefined, stdout);
  let tree = node;
  let isMounted = true;
  const frame = (): Frame => frameOfTree(tree, { ...terminal.size(), fills: fullScreen }, options, stdout);
  // A tree that cannot be drawn throws here, before the terminal is touched.
  frame();

  /** The alternate screen has nothing above it, so there they wait for the end. */
  const postponed: (() => void)[] = [];
  const above = (print: () => void): void =>
    fullScreen && isMounted ? void postponed.push(print) : screen.printAbove(print);
  const sharesStderr = stdout === process.stdout && process.stderr.isTTY;
  const streams = interactive && patchConsole ? [stdout, ...(sharesStderr ? [process.stderr] : [])] : [];
  const intercepts = streams.map((stream) => intercept(stream, above));
  const write = intercepts[0]?.write ?? terminal.write;

  let settle = (_result?: unknown, _isError?: boolean): void => {};
  const exited = new Promise<Result | undefined>((resolve, reject) => {
    settle = (result, isError) => (isError ? reject(result) : resolve(result as Result));
  });
  const unmount = (result?: unknown, isError = false): void => {
    if (!isMounted) return;
    isMounted = false;
    process.off('exit', atExit);
    if (probe && !isError) screen.drawNow();
    screen.close();
    for (const print of postponed) print();
    for (const { restore } of intercepts) restore();
    if (!interactive && !isError)
      write(
        frame()
          .lines.map((line) => `${line}\n`)
          .join(''),
      );
    settle(result, isError);
  };
  const atExit = (): void => unmount();

  // Where only the last frame is written, the screen still reads the keys, and draws into nothing.
  const screen = new Screen(
    { ...terminal, write: interactive ? write : () => {} },
    {
      fullScreen,
      keepLastFrame: !fullScreen,
      maxFps,
      view({ rows }, stays) {
        if (!interactive || stays) return interactive ? frame() : { lines: [] };
        const shown = bottomOf(frame(), rows);
        probe?.onFrame(shown);
        return shown;
      },
      onResize(size) {
        for (const listener of [...listeners.resize]) listener(size);
      },
      onAbort: (error) => unmount(error, error !== undefined),
    },
  );
  process.on('exit', atExit);
  screen.drawNow();

  const dispatch = (input: Input): void => {
    const key =
      input.type === 'key' ? input.key : { name: 'paste', text: input.text, ctrl: false, alt: false, shift: false };
    if (input.type === 'paste' && listeners.paste.size > 0)
      for (const listener of [...listeners.paste]) listener(input.text);
    else if (key.name === 'ctrl-c' && exitOnCtrlC) unmount();
    else for (const listener of [...listeners.key]) listener(key);
  };
  const listen = <Listener>(set: Set<Listener>, listener: Listener): (() => void) => {
    // Standard input is not touched until someone listens.
    screen.readKeys(options.stdin ?? process.stdin, dispatch);
    return subscribe(set, listener);
  };
  probe?.onMount({ send: (input) => isMounted && dispatch(input), draw: () => screen.drawNow() });

  return {
    rerender(next) {
      if (isMounted) tree = next;
      screen.redraw();
    },
    write(content) {
      const whole =
        typeof content === 'string'
          ? makeSafe(content.replace(/\n$/, ''), { escapes: 'keep', newlines: true })
          : frameOfTree(content, terminal.size(), options, stdout).lines.join('\n');
      probe?.onWrite(`${whole}\n`);
      if (fullScreen && isMounted) postponed.push(() => write(`${whole}\n`));
      else if (interactive && isMounted) screen.drawNow(`${whole}\n`);
      else stdout.write(`${whole}\n`);
    },
    size: () => terminal.size(),
    onKey: (listener) => listen(listeners.key, listener),
    onPaste: (listener) => listen(listeners.paste, listener),
    onResize: (listener) => subscribe(listeners.resize, listener),
    clear() {
      if (isMounted) tree = undefined;
      screen.drawNow();
    },
    unmount: () => unmount(),
    exit: (result) => unmount(result, result instanceof Error),
    waitUntilExit: () => exited,
    lastFrame: () => frame().lines.join('\n'),
  };
}
