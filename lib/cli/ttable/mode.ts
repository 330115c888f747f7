// Chooses the mode that the `ttable` command runs in, from the flags and the terminal.

import { Failure } from '../../base/failure.js';
import type { TableConfig } from '../../options/config.js';
import type { Settings } from '../../options/settings.js';
import { isContinuousIntegration } from '../../screen/terminal.js';
import { isGrouped } from '../../shape/shape-options.js';
import { writeFormatOf } from '../../write/formats.js';
import type { Invocation } from '../flags/ttable.js';

export type Mode =
  /** Print one table, or convert to another format. */
  | 'table'
  /** Print a table for each file (`--tile`). */
  | 'tiles'
  /** Redraw a table in place as rows arrive (`--live`, `--key`). */
  | 'live'
  /** Print a live table's final state once, because the output cannot be redrawn. */
  | 'latest'
  /** Browse the table on the full screen (`--interactive`). */
  | 'viewer'
  /** Open a terminal window, and send the input to the ttable that runs in it (`--open-term`). */
  | 'window'
  /** Say how each input is read (`--explain`). */
  | 'explain'
  /** Print the usage, because there is no input. */
  | 'usage';

/** Throws if flags contradict each other. For example, the viewer shows one table, so it cannot take `--tile`. */
function checkModeFlags({ interactive, openTerm, live, key }: Invocation, config: TableConfig): void {
  const isLiveTable = live || key !== undefined;
  if (config.tile && (config.merge || config.follow))
    throw new Failure(`${config.merge ? '--merge' : '--follow'} and --tile do not go together; leave out one of them`);
  const mode = openTerm ? '--open-term' : interactive ? '--interactive' : isLiveTable && (live ? '--live' : '--key');
  const clashes = [
    config.tile && '--tile',
    live && interactive && '--live',
    isLiveTable && config.summary && '--summary',
    isLiveTable && config.schema && '--schema',
    config.peek && '--peek',
    isLiveTable && config.page && '--page',
    openTerm && (config.to ?? 'table') !== 'table' && `--to ${config.to}`,
  ];
  const clash = mode && clashes.find(Boolean);
  if (clash) throw new Failure(`${mode} and ${clash} do not go together; leave out one of them`);
}

/**
 * Chooses the mode. `inWindow` is true in the process that `--open-term` started. `hasInput` is false if no file is
 * named and standard input is a terminal.
 */
export function modeOf(invocation: Invocation, { config, host }: Settings, inWindow: boolean, hasInput: boolean): Mode {
  const { interactive, openTerm, explain, live, key } = invocation;
  checkModeFlags(invocation, config);
  if (inWindow) return live ? 'live' : 'viewer';
  if (!hasInput) return 'usage';
  if (explain) return 'explain';
  if (openTerm) return 'window';
  if (host.isTerminal && writeFormatOf(config).isBinary)
    throw new Failure(`--to ${config.to} is binary, and is not written to a terminal; redirect it to a file or a pipe`);
  const canRedraw =
    host.isTerminal && host.env.TERM !== 'dumb' && !config.screenReader && (config.to ?? 'table') === 'table';
  if (interactive && canRedraw) return 'viewer';
  if ((live || key !== undefined) && canRedraw && !isContinuousIntegration(host.env)) return 'live';
  if (key !== undefined || (live && (isGrouped(config) || (config.follow && config.sort)))) return 'latest';
  return config.tile ? 'tiles' : 'table';
}
