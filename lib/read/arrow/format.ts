import { LF } from '../../base/ascii.js';
import { SCORE } from '../detect/detection.js';
import { defineFormat, WAIT } from '../format.js';
import { ARROW_HEAD_BYTES, ArrowReader, looksLikeArrow } from './arrow-reader.js';

export const arrowFormat = defineFormat({
  names: ['arrow'],
  isBinary: true,
  recognise({ bytes, urgency }) {
    if (looksLikeArrow(bytes)) return { format: 'arrow', score: SCORE.marked, isTyped: true };
    return bytes.length < ARROW_HEAD_BYTES && urgency !== 'ended' && !bytes.includes(LF) ? WAIT : undefined;
  },
  open: (_, context) => new ArrowReader(context),
});
