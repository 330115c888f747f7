import type { TableConfig } from '../../options/config.js';
import type { RunState } from '../../pipeline/run-state.js';
import { type Messages, writeError } from '../process.js';
import { isTerminal } from '../stdout.js';

const DELAY_MS = 1000;
const REFRESH_MS = 200;
const ERASE_LINE = '\r\x1b[K';

/** Returns the progress label if the options hold back all output until the input ends, and otherwise undefined. */
function progressLabel({ sort, tail, summary, schema, peek, sample }: TableConfig): string | undefined {
  if (schema) return 'reading';
  if (sort) return 'sorting';
  if (summary) return 'summarising';
  return peek || tail !== undefined || sample === 'all' ? 'reading' : undefined;
}

/**
 * Shows a running count of rows on standard error during work that prints nothing until the end, such as a sort.
 * Returns a function that stops and erases the count.
 */
export function showProgress(config: TableConfig, { counts, findings }: RunState, messages: Messages): () => void {
  const label = progressLabel(config);
  if (!label || !isTerminal(2) || process.env.TERM === 'dumb') return () => {};
  let visible = false;
  const erase = (): void => {
    if (visible) writeError(ERASE_LINE);
    visible = false;
  };
  const draw = (): void => {
    const [count, unit] = findings.documentValues > 0 ? [findings.documentValues, 'values'] : [counts.read, 'rows'];
    writeError(`${ERASE_LINE}ttable: ${label} ${count.toLocaleString('en')} ${unit}`);
    visible = true;
    timer = setTimeout(draw, REFRESH_MS);
  };
  let timer = setTimeout(draw, DELAY_MS);
  const { show } = messages;
  messages.show = (line) => {
    erase();
    show(line);
  };
  return () => {
    clearTimeout(timer);
    erase();
  };
}
