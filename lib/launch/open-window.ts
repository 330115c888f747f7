// Opens the viewer in a new terminal window. terminals.ts lists the known emulators, choose.ts decides which to try,
// and hand-over.ts connects this process to the viewer in the new window.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { join, resolve } from 'node:path';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import type { Environment } from '../text/color.js';
import { candidates, isInstalled, type Preferences } from './choose.js';
import { listenForViewer, stopListening } from './hand-over.js';
import { commandLine, type Emulator } from './terminals.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');
const os = lazyModule<typeof import('node:os')>('node:os');

/** How long to wait for the viewer to connect. The first terminal opened on a desktop can take seconds to start. */
const CONNECT_TIMEOUT_MS = 10_000;
/**
 * How long to wait after the emulator exits with status 0. It may have passed the window to a server that is already
 * running, which needs less time to open it.
 */
const WAIT_AFTER_EXIT_MS = 5000;
/** The same wait for an emulator that normally runs until its window closes, where an early exit means failure. */
const WAIT_AFTER_EARLY_EXIT_MS = 500;

export interface WindowRequest extends Preferences {
  /** Returns the command to run in the new window. `folder` holds the options file and the socket. */
  argv(folder: string): string[];
  options: unknown;
  env: Environment;
}

/** Starts one emulator. Resolves to the viewer's connection, or to a string that explains the failure. */
function attempt(emulator: Emulator, request: WindowRequest, folder: string, server: Server): Promise<Socket | string> {
  const { program, args, verbatim } = commandLine(emulator, request.argv(folder));
  // The emulator's standard error goes to a file, because a pipe would break when this process exits.
  const logPath = join(folder, 'log');
  const log = openSync(logPath, 'w', 0o600);
  const child = childProcess().spawn(program, args, {
    detached: true,
    stdio: ['ignore', 'ignore', log],
    windowsVerbatimArguments: verbatim,
  });
  closeSync(log);
  child.unref();
  return new Promise((settle) => {
    const timers: NodeJS.Timeout[] = [];
    const end = (result: Socket | string): void => {
      for (const timer of timers) clearTimeout(timer);
      child.removeAllListeners('exit');
      if (typeof result === 'string') child.kill();
      settle(result);
    };
    const failAfter = (milliseconds: number, reason: string): void => {
      const lastLogLine = (): string => readFileSync(logPath, 'utf8').trim().split('\n').slice(-1)[0].slice(0, 200);
      timers.push(setTimeout(() => end(lastLogLine() ? `${reason}: ${lastLogLine()}` : reason), milliseconds));
    };
    server.once('connection', end).on('error', (error) => end(reasonOf(error)));
    child.on('error', (error) => end(reasonOf(error)));
    child.on('exit', (status, signal) => {
      const waitMs = emulator.staysRunning ? WAIT_AFTER_EARLY_EXIT_MS : WAIT_AFTER_EXIT_MS;
      if (status === 0) failAfter(waitMs, 'it exited without starting the viewer');
      else failAfter(0, signal ? `it was killed by ${signal}` : `it exited with status ${status}`);
    });
    failAfter(CONNECT_TIMEOUT_MS, `the viewer did not start within ${CONNECT_TIMEOUT_MS / 1000} s`);
  });
}

async function inPrivateFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = resolve(mkdtempSync(join(os().tmpdir(), 'ttable-')));
  } catch (error) {
    throw new Failure(
      `cannot make a temporary folder in ${os().tmpdir()}: ${reasonOf(error)}; set TMPDIR to use another place`,
    );
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.on('exit', remove);
  try {
    return await use(folder);
  } finally {
    process.off('exit', remove);
    remove();
  }
}

/**
 * Tries each emulator in turn until a viewer connects, and returns the connection. The temporary folder has been
 * removed by then.
 */
export async function openWindow(request: WindowRequest): Promise<Socket> {
  const emulators = candidates(request, request.env);
  if (emulators.length === 0) {
    const cause = request.except?.length
      ? '--exclude-terminal leaves no terminal to try'
      : 'there is no display, and this is not inside tmux';
    throw new Failure(`cannot open a window: ${cause}; use -i to view the table here`);
  }
  const failures: string[] = [];
  const absent: string[] = [];
  for (const emulator of emulators) {
    if (!isInstalled(emulator, request.env)) {
      absent.push(emulator.name);
      continue;
    }
    // Each attempt gets its own folder, so that a window that opens after its attempt has timed out cannot connect.
    const result = await inPrivateFolder(async (folder) => {
      const server = listenForViewer(folder, request.options);
      return attempt(emulator, request, folder, server).finally(() => stopListening(folder, server));
    });
    if (typeof result !== 'string') return result;
    failures.push(`${emulator.name} failed (${result})`);
  }
  if (absent.length > 0) failures.push(`not installed: ${absent.join(', ')}`);
  throw new Failure(`cannot open a window: ${failures.join('; ')}`);
}
