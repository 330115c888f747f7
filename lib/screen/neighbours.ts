// Inspects the other processes on this terminal through Linux's /proc. Without /proc, this process is assumed to be in
// the foreground, with no other process prompting.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** The Linux kernel functions that /proc/PID/wchan names while a process is blocked reading a terminal. */
const READING = /^(?:wait_woken|n_tty_read)$/;

/** Returns `fallback` if `read` throws. Reading /proc fails when the process has exited or belongs to another user. */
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

/** Returns this process's group ID and session ID, and the ID of the terminal's foreground process group. */
function ownPlace(): { group?: string; session?: string; foreground?: string } {
  const [, , group, session, , foreground] = about('self', 'stat')
    .replace(/^.*\) /s, '')
    .split(' ');
  return { group, session, foreground };
}

/** True if this process is in the terminal's foreground job. A background job is stopped if it tries to read keys. */
export function isInForeground(): boolean {
  const { group, foreground } = ownPlace();
  return group === foreground;
}

/** True if the process has /dev/tty open and is blocked in a read. */
function asks(pid: string): boolean {
  const isTerminal = (descriptor: string): boolean => readlinkSync(`/proc/${pid}/fd/${descriptor}`) === '/dev/tty';
  return READING.test(about(pid, 'wchan')) && orElse(false, () => readdirSync(`/proc/${pid}/fd`).some(isTerminal));
}

/**
 * True if another process in this session has opened the terminal and is waiting for input there, such as a password.
 */
export function isAnotherAsking(): boolean {
  const isAnyPrompting = (pid: string): boolean =>
    pid !== `${process.pid}` &&
    (asks(pid) || about(pid, `task/${pid}/children`).split(' ').filter(Boolean).some(isAnyPrompting));
  const { session } = ownPlace();
  return session !== undefined && isAnyPrompting(session);
}
