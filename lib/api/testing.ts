// Runs ttable/ui on a fake terminal, for tests. Everything is synchronous: the frame that a key causes can be read
// straight after the key.
import { PassThrough } from 'node:stream';
import { aWholeNumber, wrongOption } from '../base/checks.js';
import type { Frame } from '../screen/frames.js';
import { type Input, KeyDecoder, keyNamed } from '../screen/keys.js';
import type { Child } from './ui/nodes.js';
import { type Instance, PROBES, type Probe, type RenderOptions, render as renderOn } from './ui/render.js';

export interface FakeTerminal {
  /** Pass these options to `render` to draw on this terminal. They turn colour off. */
  readonly options: RenderOptions;
  /** Presses keys by name: `down`, `enter`, `ctrl-a`, `q`. */
  press(...keys: string[]): void;
  /** Sends text as typed input. The text may include a terminal's escape sequences. */
  type(text: string): void;
  paste(text: string): void;
  resize(columns: number, rows: number): void;
  /** Returns the text that is in view now. */
  lastFrame(): string;
  /** Returns every frame so far, leaving out consecutive duplicates. */
  frames(): string[];
  /** Returns the cursor's position within the frame, from 0, or undefined if the cursor is hidden. */
  cursor(): { row: number; column: number } | undefined;
  /** Returns the lines that `write` has printed above the frame. */
  written(): string;
}

export interface FakeSize {
  /** The default size is 80 columns by 24 rows. */
  columns?: number;
  rows?: number;
}

export function fakeTerminal({ columns = 80, rows = 24 }: FakeSize = {}): FakeTerminal {
  const stdout = Object.assign(new PassThrough().resume(), { isTTY: true });
  const texts: string[] = [];
  let last: Frame = { lines: [] };
  let written = '';
  let mounted: Parameters<Probe['onMount']>[0] | undefined;
  PROBES.set(stdout, {
    onMount(controls) {
      mounted = controls;
    },
    onFrame(frame) {
      last = frame;
      if (texts.at(-1) !== frame.lines.join('\n')) texts.push(frame.lines.join('\n'));
    },
    onWrite(lines) {
      written += lines;
    },
  });
  const drawn = (): Frame => {
    mounted?.draw();
    return last;
  };
  const send = (inputs: readonly Input[]): void => {
    for (const input of inputs) {
      drawn();
      mounted?.send(input);
    }
    drawn();
  };
  const named = (name: string): Input => {
    const input = keyNamed(name);
    if (!input) throw wrongOption('key', name, 'the name of a key, such as a, enter, page-down or ctrl-a');
    return input;
  };
  const resize = (width: number, height: number): void => {
    aWholeNumber(1)(width, 'columns');
    aWholeNumber(1)(height, 'rows');
    Object.assign(stdout, { columns: width, rows: height }).emit('resize');
  };
  resize(columns, rows);
  return {
    options: { stdin: new PassThrough(), stdout, interactive: true, color: 'never' },
    press: (...keys) => send(keys.map(named)),
    type(text) {
      const decoder = new KeyDecoder();
      send([...decoder.push(text), ...decoder.flush()]);
    },
    paste: (text) => send([{ type: 'paste', text }]),
    resize,
    lastFrame: () => drawn().lines.join('\n'),
    frames: () => drawn() && [...texts],
    cursor: () => drawn().cursor,
    written: () => written,
  };
}

/**
 * Calls ttable/ui's `render` on a new fake terminal. The result has the methods of both the instance and the terminal.
 */
export function render<Result = void>(
  node: Child,
  { columns, rows, ...options }: RenderOptions & FakeSize = {},
): Instance<Result> & FakeTerminal {
  const terminal = fakeTerminal({ columns, rows });
  return { ...renderOn<Result>(node, { ...terminal.options, ...options }), ...terminal };
}
