// The other processes on this terminal. Only Linux tells of them; elsewhere these give the likely answer.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** Where the kernel keeps a process that waits in a read of a terminal. */
const READING = /^(?:wait_woken|n_tty_read)$/;

/** A process may end at any time, or be another user's. */
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

function about(pid: string, file: string): string {
  return orElse('', () => readFileSync(`/proc/${pid}/${file}`, 'latin1'));
}

function ownPlace(): { group?: string; session?: string; foreground?: string } {
  const [, , group, session, , foreground] = about('self', 'stat')
    .replace(/^.*\) /s, '')
    .split(' ');
  return { group, session, foreground };
}

/** A job in the background is stopped if it takes the keys. */
export function isInForeground(): boolean {
  const { group, foreground } = ownPlace();
  return group === foreground;
}

function asks(pid: string): boolean {
  const isTerminal = (descriptor: string): boolean => readlinkSync(`/proc/${pid}/fd/${descriptor}`) === '/dev/tty';
  return READING.test(about(pid, 'wchan')) && orElse(false, () => readdirSync(`/proc/${pid}/fd`).some(isTerminal));
}

/** Whether another process has opened the terminal and waits for an answer there, as for a password. */
export function isAnotherAsking(): boolean {
  const anyAsks = (pid: string): boolean =>
    pid !== `${process.pid}` &&
    (asks(pid) || about(pid, `task/${pid}/children`).split(' ').filter(Boolean).some(anyAsks));
  const { session } = ownPlace();
  return session !== undefined && anyAsks(session);
}
