import { readFileSync } from 'node:fs';
import { inTerminal } from '../support/terminal.js';

/** A terminal whose `timeUntil` gives the milliseconds until the screen shows a text, checked on every write. */
export function timedTerminal(script, options = { columns: 120, rows: 40 }) {
  const closers = [];
  const terminal = inTerminal({ teardown: (close) => closers.push(close) }, script, options);
  const timeUntil = (pattern) => {
    const start = performance.now();
    return new Promise((resolve) => {
      const watcher = terminal.emulator.onWriteParsed(() => {
        if (!pattern.test(terminal.screen())) return;
        watcher.dispose();
        resolve(performance.now() - start);
      });
    });
  };
  return Object.assign(terminal, { timeUntil, close: closers[0] });
}

/** The peak memory of a process that is still running. Linux only. */
export function peakMegabytes(pid) {
  return /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** A shell command that runs `command` after putting its process id in the terminal's title. */
export function withPid(command) {
  return String.raw`sh -c 'printf "\033]0;$$\007" > /dev/tty; exec "$@"' - ${command}`;
}

export function pidOf(terminal) {
  return /\x1b\]0;(\d+)/.exec(terminal.raw)[1];
}
