import { LF } from '../../base/ascii.js';
import { SCORE } from '../detect/detection.js';
import { defineFormat, WAIT } from '../format.js';
import { ParquetReader } from './parquet-reader.js';

/**
 * Matches the start of a Parquet file. The magic alone would also match a CSV header such as `PAR1,PAR2`, so this
 * requires a control byte from the page header or footer that follows it.
 */
const START = /^PAR[1E].{0,3}[\0-\x06\x0e-\x19]/s;
const HEAD_BYTES = 8;

export const parquetFormat = defineFormat({
  names: ['parquet'],
  isBinary: true,
  recognise({ bytes, urgency }) {
    const head = bytes.toString('latin1', 0, HEAD_BYTES);
    if (START.test(head)) return { format: 'parquet', score: SCORE.marked, isTyped: true };
    const mayBeParquet = head.length < HEAD_BYTES && 'PAR'.startsWith(head.slice(0, 3)) && !bytes.includes(LF);
    return mayBeParquet && urgency !== 'ended' ? WAIT : undefined;
  },
  open: (_, context) => new ParquetReader(context),
});
