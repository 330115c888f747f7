// Runs a menu's shell commands: in the background, with captured output, on the terminal, or in place of tpick.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { basename } from 'node:path';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { ignoringErrors } from '../screen/terminal.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');
const os = lazyModule<typeof import('node:os')>('node:os');

/** How much of the end of a command's standard error is kept. */
const MAX_STDERR_CHARS = 1000;
const MAX_CAPTURED_BYTES = 1024 * 1024;
/** A shell reports death by a signal as this number plus the signal's number. */
const SIGNAL_STATUS_BASE = 128;

export interface Script {
  text: string;
  env?: Record<string, string>;
  /** Cleans up the script's temporary files. Call it once the script has ended. */
  cleanUp?(): void;
}

/**
 * Returns the arguments for `spawn`. Commands written for fzf assume the user's own shell, so `$SHELL` is used if it is
 * bash or zsh, and `sh` otherwise. zsh is started under the name `sh`, so that it also accepts commands written for sh.
 */
function spawnArguments({ text, env }: Script, options: SpawnOptions): [string, string[], SpawnOptions] {
  const { SHELL = '' } = process.env;
  const name = basename(SHELL);
  const program = name === 'bash' || name === 'zsh' ? SHELL : 'sh';
  return [program, ['-c', text], { ...options, argv0: name === 'bash' ? name : 'sh', env: { ...process.env, ...env } }];
}

function cannotRun(error: unknown): Failure {
  return new Failure(`cannot run the command: ${reasonOf(error)}`);
}

type ScriptOutput = { chunks: AsyncIterable<Buffer>; kill(): void };

export interface RunningScript {
  child: ChildProcess;
  /** Resolves to the exit status as a shell reports it, such as 130 after SIGINT. */
  ended: Promise<number>;
  kill(): void;
}

/**
 * Starts a script. With `options.detached` it runs in a session of its own, so it cannot reach the terminal, and `kill`
 * also kills the processes that it started.
 */
export function start(script: Script, options: SpawnOptions): RunningScript {
  const child = childProcess().spawn(...spawnArguments(script, options));
  const { pid } = child;
  const kill = (): void => {
    process.off('exit', kill);
    if (pid) ignoringErrors(() => process.kill(options.detached ? -pid : pid, 'SIGKILL'));
  };
  if (options.detached) process.on('exit', kill);
  const ended = new Promise<number>((resolve, reject) => {
    child.on('error', (error) => reject(cannotRun(error)));
    child.on('close', (status, signal) =>
      resolve(status ?? SIGNAL_STATUS_BASE + (signal ? os().constants.signals[signal] : 0)),
    );
  }).finally(() => script.cleanUp?.());
  ended.catch(() => {});
  return { child, ended, kill };
}

/**
 * Starts a script and streams its standard output. If the script fails, `onFailure` gets the last line of its standard
 * error, if there is one.
 */
export function outputOf(script: Script, onFailure: (message: string) => void): ScriptOutput {
  const { child, ended, kill } = start(script, { detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let errors = '';
  child.stderr?.on('data', (chunk: Buffer) => {
    errors = (errors + chunk).slice(-MAX_STDERR_CHARS);
  });
  async function* chunks(): AsyncGenerator<Buffer> {
    yield* child.stdout ?? [];
    const status = await ended;
    if (status !== 0 && errors.trim()) onFailure(errors.trim().split('\n').at(-1) as string);
  }
  return { chunks: chunks(), kill };
}

/** Collects a command's output as a string, without the final newline. Throws if the output reaches 1 MiB. */
export async function textFrom({ chunks, kill }: ScriptOutput): Promise<string> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    parts.push(chunk);
    if (size < MAX_CAPTURED_BYTES) continue;
    kill();
    throw new Failure('the command printed more than 1 MiB');
  }
  return `${Buffer.concat(parts)}`.replace(/\r?\n$/, '');
}

/**
 * Runs a script on the terminal and blocks until it ends. Blocking stops this process from reading keys that are meant
 * for the script.
 */
export function runOnTerminal(script: Script): void {
  const terminal = openSync('/dev/tty', 'r+');
  const { error } = childProcess().spawnSync(...spawnArguments(script, { stdio: [terminal, terminal, terminal] }));
  closeSync(terminal);
  script.cleanUp?.();
  if (error) throw cannotRun(error);
}

/**
 * Runs a script as if it replaced this process, and returns its exit status. Node has no `exec`, so this process stays
 * as the parent: it ignores SIGINT and SIGQUIT, and forwards SIGTERM and SIGHUP.
 */
export function become(script: Script): Promise<number> {
  const { child, ended } = start(script, { stdio: [openSync('/dev/tty', 'r+'), 'inherit', 'inherit'] });
  for (const signal of ['SIGINT', 'SIGQUIT'] as const) process.removeAllListeners(signal).on(signal, () => {});
  for (const signal of ['SIGTERM', 'SIGHUP'] as const)
    process.removeAllListeners(signal).on(signal, () => child.kill(signal));
  return ended;
}
