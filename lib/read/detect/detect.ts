// The entry point of format detection.
//
// `deferred.ts` buffers the start of an input, `sample.ts` cuts it into lines, and `choose.ts` picks the format whose
// `Detection` (`detection.ts`) scores best. After a weak guess, `provisional.ts` can still switch to another reader.
// `header.ts` helps formats decide whether a first row is a header.
import { isLineEnd } from '../../base/ascii.js';
import { chain } from '../../batch/stage.js';
import { type FormatReader, type ReadContext, ReadFailure } from '../contract.js';
import { WAIT } from '../format.js';
import { FORMATS } from '../formats.js';
import { ENCODING_HEAD_BYTES, textDecoder } from '../source/encoding.js';
import { linesFormat } from '../text/lines.js';
import { type Choice, chooseBinary, chooseText, type Request, statedFormat } from './choose.js';
import { Deferred } from './deferred.js';
import { SCORE } from './detection.js';
import { Provisional } from './provisional.js';
import type { Head } from './sample.js';

/** This many bytes are enough to see that text is not UTF-16. */
const MIN_ENCODING_BYTES = 8;

function openReader(choice: Choice, context: ReadContext): FormatReader {
  const { format, detection, by, isHasty = false } = choice;
  context.findings.detection = { ...detection, by };
  if (detection.refusal) throw new ReadFailure(detection.refusal);
  for (const doubt of detection.doubts ?? []) context.note(doubt);
  const reader = format.open(detection, context);
  const isWeak = detection.score < SCORE.mixed && (isHasty || format === linesFormat);
  return by !== 'flag' && isWeak ? new Provisional(context, reader, isHasty && format === linesFormat) : reader;
}

function canTellEncoding({ bytes, urgency }: Head): boolean {
  if (bytes.length >= ENCODING_HEAD_BYTES || urgency === 'ended') return true;
  const startsAsJson = /^[[{][^\0]{7}/.test(bytes.toString('latin1', 0, MIN_ENCODING_BYTES));
  return startsAsJson || (urgency === 'paused' && (bytes.length >= MIN_ENCODING_BYTES || bytes.some(isLineEnd)));
}

/**
 * Returns a reader for one input of unknown format. It first checks for a binary format. Otherwise it detects the
 * encoding, and then detects a text format in the decoded text.
 */
export function detectingReader(context: ReadContext): FormatReader {
  const { options, wanted, wrappers } = context;
  const request: Request = { name: context.name(), options, wanted, wrappers };
  const stated = statedFormat(options);
  const textReader = new Deferred((bytes, urgency) => {
    const choice = chooseText({ bytes, urgency }, request);
    return choice === WAIT ? undefined : openReader(choice, context);
  });
  return new Deferred((bytes, urgency) => {
    const binary = chooseBinary({ bytes, urgency }, request);
    if (binary && binary !== WAIT) {
      const { format } = binary.detection;
      if (stated === format) return openReader({ ...binary, by: 'flag' }, context);
      if (stated === undefined || ((options.from ?? 'auto') === 'auto' && options.path === undefined))
        return openReader(binary, context);
      throw new ReadFailure(
        `this is ${capitalised(format)} data; leave out ${options.path === undefined ? `--from ${stated}` : '--path'}`,
      );
    }
    if (!canTellEncoding({ bytes, urgency })) return undefined;
    const decoder = textDecoder(bytes.subarray(0, ENCODING_HEAD_BYTES), context);
    if (FORMATS.some(({ isBinary, names }) => isBinary && names[0] === stated))
      throw new ReadFailure(`this is not ${capitalised(stated)} data; leave out --from to detect the format`);
    return Object.defineProperty(chain(decoder, textReader), 'line', { get: () => textReader.line });
  });
}

function capitalised(name = ''): string {
  return name.replace(/^./, (first) => first.toUpperCase());
}
