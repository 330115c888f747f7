// Runs commands in a pseudo-terminal, for the tests in test/e2e. `painted` needs only the emulator, so any test may use it.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import pty from '@lydell/node-pty';
import unicode11 from '@xterm/addon-unicode11';
import headless from '@xterm/headless';
import { ENV, linesOf, ROOT, SHELL_PRELUDE, until } from './run.js';

/**
 * Feeds output to a terminal emulator, for checking colours. Returns a function that finds a text on the screen and gives
 * its first cell, or the cell `offset` columns from there.
 */
export async function painted(output) {
  const emulator = new headless.Terminal({ cols: 120, rows: 60, convertEol: true, allowProposedApi: true });
  await new Promise((resolve) => emulator.write(output, resolve));
  const lines = Array.from({ length: emulator.rows }, (_, row) => emulator.buffer.active.getLine(row));
  return (text, offset = 0) => {
    const line = lines.find((candidate) => candidate.translateToString().includes(text));
    return line.getCell(line.translateToString().indexOf(text) + offset);
  };
}

/** Runs a bash script in a real pseudo-terminal, and reads the screen back through a terminal emulator. */
export function inTerminal(t, script, { columns = 60, rows = 20, env = {}, cwd } = {}) {
  const emulator = new headless.Terminal({ cols: columns, rows, allowProposedApi: true });
  emulator.loadAddon(new unicode11.Unicode11Addon());
  emulator.unicode.activeVersion = '11';
  const child = pty.spawn('bash', ['-c', SHELL_PRELUDE + script], {
    cols: columns,
    rows,
    cwd,
    env: { ...ENV, TERM: 'xterm-256color', ...env },
  });
  let running = true;
  const terminal = {
    emulator,
    raw: '',
    type: (keys) => child.write(keys),
    resize(newColumns, newRows) {
      emulator.resize(newColumns, newRows);
      child.resize(newColumns, newRows);
    },
    /** The visible lines, without trailing blanks. */
    screen() {
      const { active } = emulator.buffer;
      const lines = Array.from({ length: emulator.rows }, (_, row) =>
        active
          .getLine(active.baseY + row)
          .translateToString(true)
          .trimEnd(),
      );
      return lines.join('\n').trimEnd();
    },
    cell: (column, row) => emulator.buffer.active.getLine(emulator.buffer.active.baseY + row).getCell(column),
    /** Waits until the screen holds a text, matches a pattern or passes a check, and returns the screen. */
    async shows(expected) {
      const check =
        typeof expected === 'function'
          ? expected
          : (screen) => (expected.test ? expected.test(screen) : screen.includes(expected));
      await until(
        () => check(terminal.screen()),
        () => `${expected} on:\n${terminal.screen()}`,
      );
      return terminal.screen();
    },
  };
  child.onData((data) => {
    terminal.raw += data;
    emulator.write(data);
  });
  emulator.onData((reply) => running && child.write(reply));
  child.onExit(() => {
    running = false;
  });
  t.teardown(() => running && child.kill('SIGHUP'));
  return terminal;
}

/**
 * Runs one command line in a pseudo-terminal and a temporary folder. The shell prints "before" first and "after" last.
 * `ended()` waits for the end, asserts that the terminal's modes were restored, and returns the output, status and screen.
 * Standard output goes to a file, or with `captures: false` to the terminal.
 */
export function session(t, line, { captures = true, ...options } = {}) {
  const cwd = mkdtempSync(`${tmpdir()}/ttable-test-`);
  t.teardown(() => rmSync(cwd, { recursive: true, force: true }));
  const script = `trap : INT; echo before; stty -g > mode; { ${line}\n} ${captures ? '> out' : ''}; status=$?; stty -g >> mode; echo $status > status; printf after; while read; do :; done`;
  const terminal = inTerminal(t, script, { cwd, ...options });
  const file = (name, encoding = 'utf8') =>
    existsSync(`${cwd}/${name}`) ? readFileSync(`${cwd}/${name}`, encoding) : '';
  async function ended() {
    const screen = await terminal.shows(/after$/);
    const [modeBefore, modeAfter] = file('mode').split('\n');
    const { modes, buffer } = terminal.emulator;
    const cursorHidden = terminal.raw.lastIndexOf('\x1b[?25l') > terminal.raw.lastIndexOf('\x1b[?25h');
    t.strictSame(
      [modeAfter, buffer.active.type, modes.bracketedPasteMode, modes.mouseTrackingMode, cursorHidden],
      [modeBefore, 'normal', false, 'none', false],
      'the terminal is restored',
    );
    return { out: file('out'), status: Number(file('status')), screen };
  }
  return Object.assign(terminal, { ended, file, cwd, open: (name) => writeFileSync(`${cwd}/${name}`, '') });
}

/** Like `session`, but runs an ES module that can import `ttable`. `reports()` lists the values that it passed to `report`. */
export function programSession(t, source, { env, ...options } = {}) {
  const prelude = `const report = (value) => process.getBuiltinModule('fs').appendFileSync(process.env.REPORT, JSON.stringify(value) + '\\n');`;
  const line = `(export REPORT=$PWD/report; cd "$ROOT"; exec "$NODE" --input-type=module -e "$SOURCE")`;
  const terminal = session(t, line, {
    captures: false,
    env: { ROOT, NODE: process.execPath, SOURCE: prelude + source, ...env },
    ...options,
  });
  return Object.assign(terminal, { reports: () => linesOf(terminal.file('report')).map((line) => JSON.parse(line)) });
}

/** Returns a shell command that waits until the test creates the file, with a session's `open(name)`. */
export const gate = (name) => `until [ -e ${name} ]; do sleep 0.02; done`;

// biome-ignore format: a table
export const KEY = {
  up: '\x1b[A', down: '\x1b[B', right: '\x1b[C', left: '\x1b[D', home: '\x1b[H', end: '\x1b[F', pageUp: '\x1b[5~',
  pageDown: '\x1b[6~', delete: '\x1b[3~', shiftTab: '\x1b[Z', wheelDown: '\x1b[<65;5;5M', esc: '\x1b', enter: '\r',
};

/** For each step `[keys, expected]`, types the keys and waits until the screen shows what is expected. */
export async function play(t, terminal, steps) {
  for (const [keys, expected] of steps) {
    terminal.type(keys);
    t.ok(await terminal.shows(expected), JSON.stringify(keys));
  }
}
