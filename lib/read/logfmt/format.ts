// Detects logfmt (`level=info msg="started"`). `pairs.ts` splits a line, and `logfmt-reader.ts` builds the batches.
import { SCORE } from '../detect/detection.js';
import { shareOf } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { withoutColours } from '../shared/log-line.js';
import { LogfmtReader } from './logfmt-reader.js';
import { Pairs, PLAIN_KEY } from './pairs.js';
import { nameOfKey } from './quoting.js';

/** The fraction of non-blank lines that must be `key=value` records for this format to be detected. */
const MIN_RECORD_LINE_SHARE = 0.6;
/** Matches a key with signs that still reads as a name (`cpu%`, `req(ms)`, `"a b"`), unlike code (`n+=1`) or a URL. */
const NAME_WITH_SIGNS =
  /^(?:".*"|(?=[\w%\x80-\uffff])(?:[^,;?<>(){}]|\([^()]*\)|\{[^{}]*\}){1,200}(?<![-+*/!|&^~:\\]))$/;

/**
 * Returns the keys of a line that is mostly `key=value` pairs. Returns undefined for other lines, including a sentence
 * that merely ends in a pair or two.
 */
function keysOf(line: string, pairs: Pairs): string[] | undefined {
  const bytes = line.includes('=') ? withoutColours(Buffer.from(line)) : undefined;
  if (!bytes || pairs.split(bytes, 0)) return undefined;
  const keys = Array.from({ length: pairs.count }, (_, at) =>
    bytes.toString('utf8', pairs.bounds[4 * at], pairs.bounds[4 * at + 1]),
  );
  const valued = keys.filter((_, at) => !pairs.isBare(at));
  const plain = valued.filter((key) => PLAIN_KEY.test(key));
  const names = valued.filter((key) => PLAIN_KEY.test(key) || NAME_WITH_SIGNS.test(key));
  const prefixWords = bytes.toString('latin1', 0, pairs.first).match(/\S+/g)?.length ?? 0;
  const otherWords = pairs.bareWords + valued.length - names.length;
  // Keys with signs count only in a line of nothing but pairs.
  const evidence = prefixWords + otherWords === 0 && names.length > 1 ? names.length : plain.length;
  const areKeys = plain.every((key) => /^[^-\d/:]/.test(key));
  const outweighs = otherWords < evidence && (prefixWords === 0 || evidence >= Math.max(2, Math.min(prefixWords, 4)));
  return areKeys && outweighs ? keys.map(nameOfKey) : undefined;
}

export const logfmtFormat = defineFormat({
  names: ['logfmt'],
  extensions: ['logfmt'],
  isLog: true,
  guess({ nonBlank }, { isNamed, options }) {
    if (!isNamed && options.inputHeader !== undefined) return undefined;
    if (!isNamed && shareOf(nonBlank, (line) => line.includes('=')) < MIN_RECORD_LINE_SHARE) return undefined;
    const pairs = new Pairs();
    const lines = nonBlank.map((line) => keysOf(line, pairs));
    const records = lines.filter((keys) => keys !== undefined);
    const columns = [...new Set(records.flat())];
    // Reject lists of settings such as the output of `env`, which have one pair per line and no repeated key.
    const areRecords =
      shareOf(records, (keys) => keys.length > 1) > 0.5 || (columns.length > 0 && 2 * columns.length <= records.length);
    if (!isNamed && !(areRecords && records.length >= MIN_RECORD_LINE_SHARE * nonBlank.length)) return undefined;
    return { format: 'logfmt', score: lines[0] ? SCORE.marked : SCORE.mostly, columns };
  },
  open: (_, context) => new LogfmtReader(context),
});
