// The file of `--history`. As in fzf, it has one query on each line, the oldest first.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { Failure, reasonOf } from '../../base/failure.js';
import { asOneLine } from '../../widget/edit.js';

const DEFAULT_MAX_QUERIES = 1000;
/** Queries can be private, so only the owner may read a new file. */
const FILE_MODE = 0o600;

/** Creates the file if it is missing. It is opened for writing too, so that one which cannot be saved fails early. */
function contentsOf(path: string): Buffer {
  appendFileSync(path, '', { mode: FILE_MODE });
  return readFileSync(path);
}

const linesOf = (text: string): string[] => text.split(/\r?\n/).filter(Boolean);

export function readHistory(path: string): string[] {
  try {
    return linesOf(contentsOf(path).toString()).map(asOneLine);
  } catch (error) {
    throw new Failure(`--history "${path}": ${reasonOf(error)}`);
  }
}

/**
 * Adds a query, and drops the oldest ones beyond `maxQueries`. The file is read afresh, because another menu may have
 * added to it meanwhile. A failure only goes to `warn`, so that the user's choice is not lost with it.
 */
export function addToHistory(
  path: string,
  query: string,
  warn: (message: string) => void,
  maxQueries = DEFAULT_MAX_QUERIES,
): void {
  if (query === '') return;
  try {
    // Latin-1 keeps the bytes of lines that are not UTF-8.
    const before = contentsOf(path).toString('latin1');
    const lines = [...linesOf(before), Buffer.from(asOneLine(query)).toString('latin1')];
    const after = `${lines.slice(-maxQueries).join('\n')}\n`;
    if (after.startsWith(before)) appendFileSync(path, after.slice(before.length), 'latin1');
    else writeFileSync(path, after, 'latin1');
  } catch (error) {
    warn(`--history "${path}": the query was not saved: ${reasonOf(error)}`);
  }
}
