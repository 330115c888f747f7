// Mounts a tree of nodes (nodes.ts) on a terminal, and connects a `Screen` to the caller's listeners.
import { aBoolean, anObjectWith, aWholeNumber } from '../../base/checks.js';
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
  /** True if Ctrl-C unmounts. Applies only once keys are being read. Default: true. */
  exitOnCtrlC?: boolean;
  /**
   * True to use the alternate screen, with the tree in a box of the terminal's size. No frame stays visible after
   * unmounting.
   */
  fullScreen?: boolean;
  /** True to print `console.log` and the program's other terminal output above the frame. Default: true. */
  patchConsole?: boolean;
  /** The maximum number of frames a second. Default: 60. */
  maxFps?: number;
  /** True to redraw frames in place; false to write only the last frame. Default: true on a terminal, except in CI. */
  interactive?: boolean;
}

/**
 * A mounted tree. Each `on…` method returns a function that removes the listener. No method uses `this`, so all can be
 * destructured.
 */
export interface Instance<Result = void> {
  rerender(node: Child): void;
  /** Prints lines permanently above the frame. */
  write(content: Child): void;
  size(): Size;
  onKey(listener: (key: Key) => void): () => void;
  onPaste(listener: (text: string) => void): () => void;
  onResize(listener: (size: Size) => void): () => void;
  /** Erases the frame until the next `rerender`. */
  clear(): void;
  /** Restores the terminal, leaving the last frame on screen. */
  unmount(): void;
  /** Unmounts. `waitUntilExit` resolves to `result`, or rejects with it if it is an Error. */
  exit(result: Result | Error): void;
  /** Returns a promise that settles on unmounting. The promise rejects if a listener threw. */
  waitUntilExit(): Promise<Result | undefined>;
  lastFrame(): string;
}

const checkOptions = anObjectWith<RenderOptions>({
  ...DRAW_CHECKS,
  stdin: aReadable,
  stdout: aWritable,
  exitOnCtrlC: aBoolean,
  fullScreen: aBoolean,
  patchConsole: aBoolean,
  maxFps: aWholeNumber(1),
  interactive: aBoolean,
});

function subscribe<Listener>(listeners: Set<Listener>, listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Hooks through which the fake terminal of ttable/ui/testing observes and drives the tree mounted on it. */
export interface Probe {
  onMount(controls: { send(input: Input): void; draw(): void }): void;
  onFrame(frame: Frame): void;
  onWrite(lines: string): void;
}

export const PROBES = new WeakMap<OutputStream, Probe>();

/** Returns the last `rows` lines of a frame. The cursor is hidden if its line is cut off. */
function bottomOf({ lines, cursor }: Frame, rows: number): Frame {
  const hiddenRows = Math.max(0, lines.length - rows);
  return {
    lines: lines.slice(hiddenRows),
    cursor: cursor && cursor.row >= hiddenRows ? { ...cursor, row: cursor.row - hiddenRows } : undefined,
  };
}

/** Draws a tree at the cursor's position. Returns an instance with which to update the tree and listen for keys. */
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
  // Draw once now, so that an invalid tree throws before the terminal is touched.
  frame();

  /** Output to print after unmounting. On the alternate screen there is no room above the frame to print it sooner. */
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
    const finalLines = interactive || isError ? undefined : frame().lines;
    if (finalLines) write(finalLines.map((line) => `${line}\n`).join(''));
    settle(result, isError);
  };
  const atExit = (): void => unmount();

  // When not interactive, the screen still reads keys, but its output is discarded.
  const screen = new Screen(
    { ...terminal, write: interactive ? write : () => {} },
    {
      fullScreen,
      keepLastFrame: !fullScreen,
      maxFps,
      view({ rows }, isFinal) {
        if (!interactive || isFinal) return interactive ? frame() : { lines: [] };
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
    // Standard input is not touched until the first listener is added.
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
