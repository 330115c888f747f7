import { anObjectWith, aSwitch, aWholeNumber } from '../base/checks.js';
import type { Input, Key } from '../screen/keys.js';
import { Screen } from '../screen/screen.js';
import {
  type InputStream,
  isContinuousIntegration,
  type OutputStream,
  type Size,
  streamTerminal,
} from '../screen/terminal.js';
import { makeSafe } from '../text/safe.js';
import { aReadable, aWritable } from './interactive.js';
import { type Child, DRAW_CHECKS, type DrawOptions, linesOfTree } from './ui-nodes.js';

export interface RenderOptions extends DrawOptions {
  stdin?: InputStream;
  stdout?: OutputStream;
  /** Whether Ctrl-C unmounts, once keys are being read. Default: true. */
  exitOnCtrlC?: boolean;
  /** Default: 60. */
  maxFps?: number;
  /** Whether frames are redrawn, or only the last is written. Default: on a terminal, and not in CI. */
  interactive?: boolean;
}

/** Each `on…` returns the function that removes its listener. Its methods may be taken off it and called alone. */
export interface Instance {
  rerender(node: Child): void;
  /** Writes lines that stay for good, above the frame. */
  write(text: string): void;
  onKey(listener: (key: Key) => void): () => void;
  onPaste(listener: (text: string) => void): () => void;
  onResize(listener: (size: Size) => void): () => void;
  /** Takes the frame off the screen until the next `rerender`. */
  clear(): void;
  /** Leaves the last frame on screen, and gives the terminal back. */
  unmount(): void;
  /** Settles at the unmount. It rejects if a listener threw. */
  waitUntilExit(): Promise<void>;
  lastFrame(): string;
}

const checkOptions = anObjectWith<RenderOptions>({
  ...DRAW_CHECKS,
  stdin: aReadable,
  stdout: aWritable,
  exitOnCtrlC: aSwitch,
  maxFps: aWholeNumber(1),
  interactive: aSwitch,
});

function subscribe<Listener>(listeners: Set<Listener>, listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Draws a tree under the cursor, and keeps it up to date. */
export function render(node: Child, options: RenderOptions = {}): Instance {
  checkOptions(options, '');
  const { stdout = process.stdout, exitOnCtrlC = true, maxFps } = options;
  const interactive = options.interactive ?? (stdout.isTTY === true && !isContinuousIntegration(process.env));
  const listeners = {
    key: new Set<(key: Key) => void>(),
    paste: new Set<(text: string) => void>(),
    resize: new Set<(size: Size) => void>(),
  };
  const terminal = streamTerminal(undefined, stdout);
  let tree = node;
  let isMounted = true;
  const lines = (): string[] => linesOfTree(tree, terminal.size().columns, options, stdout);
  // A tree that cannot be drawn throws here, before the terminal is touched.
  lines();

  let settle = (_error?: unknown): void => {};
  const exited = new Promise<void>((resolve, reject) => {
    settle = (error) => (error ? reject(error) : resolve());
  });
  const unmount = (error?: unknown): void => {
    if (!isMounted) return;
    isMounted = false;
    process.off('exit', atExit);
    screen.close();
    if (!interactive && !error)
      stdout.write(
        lines()
          .map((line) => `${line}\n`)
          .join(''),
      );
    settle(error);
  };
  const atExit = (): void => unmount();

  const resized = (size: Size): void => {
    for (const listener of [...listeners.resize]) listener(size);
  };
  // Where only the last frame is written, the screen still reads the keys, and draws into nothing.
  const screen = new Screen(interactive ? terminal : { ...terminal, write() {} }, {
    keepLastFrame: true,
    maxFps,
    view: () => ({ lines: interactive ? lines() : [] }),
    onResize: resized,
    onAbort: unmount,
  });
  process.on('exit', atExit);
  screen.drawNow();

  const dispatch = (input: Input): void => {
    if (input.type === 'paste') for (const listener of [...listeners.paste]) listener(input.text);
    else if (input.key.name === 'ctrl-c' && exitOnCtrlC) unmount();
    else for (const listener of [...listeners.key]) listener(input.key);
  };
  const listen = <Listener>(set: Set<Listener>, listener: Listener): (() => void) => {
    // Standard input is not touched until someone listens.
    screen.readKeys(options.stdin ?? process.stdin, dispatch);
    return subscribe(set, listener);
  };

  return {
    rerender(next) {
      if (isMounted) tree = next;
      screen.redraw();
    },
    write(text) {
      const whole = makeSafe(text.replace(/\n$/, ''), { escapes: 'keep', newlines: true });
      if (interactive && isMounted) screen.drawNow(`${whole}\n`);
      else stdout.write(`${whole}\n`);
    },
    onKey: (listener) => listen(listeners.key, listener),
    onPaste: (listener) => listen(listeners.paste, listener),
    onResize: (listener) => subscribe(listeners.resize, listener),
    clear() {
      if (isMounted) tree = undefined;
      screen.drawNow();
    },
    unmount: () => unmount(),
    waitUntilExit: () => exited,
    lastFrame: () => lines().join('\n'),
  };
}
