import pty from '@lydell/node-pty';
import unicode11 from '@xterm/addon-unicode11';
import headless from '@xterm/headless';
import { ENV, SHELL_PRELUDE, until } from './run.js';

/** The cells of some output, as a terminal would show them: `cellAt(text)` is the first cell of that text. */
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
