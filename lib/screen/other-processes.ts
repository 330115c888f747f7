// Inspects the other processes on this terminal through Linux's /proc. Without /proc, this process is assumed to be in
// the foreground, with no other process prompting.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

/** The Linux kernel functions that /proc/PID/wchan names while a process is blocked reading a terminal. */
const TTY_READ_WAIT = /^(?:wait_woken|n_tty_read)$/;

/** Returns `fallback` if `read` throws. Reading /proc fails when the process has exited or belongs to another user. */
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

function readProcFile(pid: string, file: string): string {
  return orElse('', () => readFileSync(`/proc/${pid}/${file}`, 'latin1'));
}

/** Returns this process's group ID and session ID, and the ID of the terminal's foreground process group. */
function ownProcessIds(): { group?: string; session?: string; foreground?: string } {
  const afterName = readProcFile('self', 'stat').replace(/^.*\) /s, '');
  const [, , group, session, , foreground] = afterName.split(' ');
  return { group, session, foreground };
}

/** True if this process is in the terminal's foreground job. A background job is stopped if it tries to read keys. */
export function isInForeground(): boolean {
  const { group, foreground } = ownProcessIds();
  return group === foreground;
}

/** True if the process has /dev/tty open and is blocked in a read. */
function isProcessPrompting(pid: string): boolean {
  const isTerminal = (descriptor: string): boolean => readlinkSync(`/proc/${pid}/fd/${descriptor}`) === '/dev/tty';
  const isReading = TTY_READ_WAIT.test(readProcFile(pid, 'wchan'));
  return isReading && orElse(false, () => readdirSync(`/proc/${pid}/fd`).some(isTerminal));
}

/**
 * True if another process in this session has opened the terminal and is waiting for input there, such as a password.
 */
export function isAnotherProcessPrompting(): boolean {
  const isAnyPrompting = (pid: string): boolean =>
    pid !== `${process.pid}` &&
    (isProcessPrompting(pid) ||
      readProcFile(pid, `task/${pid}/children`).split(' ').filter(Boolean).some(isAnyPrompting));
  const { session } = ownProcessIds();
  return session !== undefined && isAnyPrompting(session);
}
