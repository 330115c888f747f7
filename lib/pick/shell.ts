// The ways in which a menu runs a command.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { basename } from 'node:path';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { quietly } from '../screen/terminal.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');
const os = lazyModule<typeof import('node:os')>('node:os');

const KEPT_OF_ERRORS = 1000;
const MAX_CAPTURED = 1024 * 1024;
const SIGNALLED = 128;

export interface Script {
  text: string;
  env?: Record<string, string>;
  /** To be called once it has ended. */
  done?(): void;
}

/** A command for fzf is written for the user's own shell. Under the name `sh`, zsh also reads what is written for that. */
function invocation({ text, env }: Script, options: SpawnOptions): [string, string[], SpawnOptions] {
  const { SHELL = '' } = process.env;
  const name = basename(SHELL);
  const program = name === 'bash' || name === 'zsh' ? SHELL : 'sh';
  return [program, ['-c', text], { ...options, argv0: name === 'bash' ? name : 'sh', env: { ...process.env, ...env } }];
}

function cannotRun(error: unknown): Failure {
  return new Failure(`cannot run the command: ${reasonOf(error)}`);
}

export interface Running {
  child: ChildProcess;
  /** Its exit status, as a shell would give it. */
  ended: Promise<number>;
  kill(): void;
}

/** A `detached` one is in a session of its own: it cannot reach the terminal, and is killed together with all that it started. */
export function start(script: Script, options: SpawnOptions): Running {
  const child = childProcess().spawn(...invocation(script, options));
  const { pid } = child;
  const kill = (): void => {
    process.off('exit', kill);
    if (pid) quietly(() => process.kill(options.detached ? -pid : pid, 'SIGKILL'));
  };
  if (options.detached) process.on('exit', kill);
  const ended = new Promise<number>((resolve, reject) => {
    child.on('error', (error) => reject(cannotRun(error)));
    child.on('close', (status, signal) => resolve(status ?? SIGNALLED + (signal ? os().constants.signals[signal] : 0)));
  }).finally(() => script.done?.());
  ended.catch(() => {});
  return { child, ended, kill };
}

/** What a command prints, as it comes. If it fails, `onFailure` gets the last line of its errors. */
export function outputOf(
  script: Script,
  onFailure: (message: string) => void,
): { chunks: AsyncIterable<Buffer>; kill(): void } {
  const { child, ended, kill } = start(script, { detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let errors = '';
  child.stderr?.on('data', (chunk: Buffer) => {
    errors = (errors + chunk).slice(-KEPT_OF_ERRORS);
  });
  async function* chunks(): AsyncGenerator<Buffer> {
    yield* child.stdout ?? [];
    const status = await ended;
    if (status !== 0 && errors.trim()) onFailure(errors.trim().split('\n').at(-1) as string);
  }
  return { chunks: chunks(), kill };
}

/** All that a command prints, without its last line end. */
export async function textFrom({ chunks, kill }: ReturnType<typeof outputOf>): Promise<string> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    parts.push(chunk);
    if (size < MAX_CAPTURED) continue;
    kill();
    throw new Failure('the command printed more than 1 MiB');
  }
  return `${Buffer.concat(parts)}`.replace(/\r?\n$/, '');
}

/** Nothing else runs meanwhile, so no key that is meant for the command is read here. */
export function runOnTerminal(script: Script): void {
  const terminal = openSync('/dev/tty', 'r+');
  const { error } = childProcess().spawnSync(...invocation(script, { stdio: [terminal, terminal, terminal] }));
  closeSync(terminal);
  script.done?.();
  if (error) throw cannotRun(error);
}

/** Node cannot replace its process, so this one stays as the command's parent, out of its way, and gives its status. */
export function become(script: Script): Promise<number> {
  const { child, ended } = start(script, { stdio: [openSync('/dev/tty', 'r+'), 'inherit', 'inherit'] });
  for (const signal of ['SIGINT', 'SIGQUIT'] as const) process.removeAllListeners(signal).on(signal, () => {});
  for (const signal of ['SIGTERM', 'SIGHUP'] as const)
    process.removeAllListeners(signal).on(signal, () => child.kill(signal));
  return ended;
}
