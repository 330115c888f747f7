// The entry point of format detection.
//
// `deferred.ts` buffers the start of an input, `sample.ts` cuts it into lines, and `choose.ts` picks the format whose
// `Detection` (`detection.ts`) scores best. `revising.ts` repeats a guess that a pause cut short, and after a weak
// guess `provisional.ts` can still switch to a reader of log records.
// `header.ts` helps formats decide whether a first row is a header.
import { countLineEnds, isLineEnd } from '../../base/ascii.js';
import { chain } from '../../batch/stage.js';
import { FILE_COLUMN, type FormatReader, type ReadContext, ReadFailure } from '../contract.js';
import { WAIT } from '../format.js';
import { FORMATS } from '../formats.js';
import { jsonFormat } from '../json/format.js';
import { ENCODING_HEAD_BYTES, textDecoder } from '../source/encoding.js';
import { linesFormat } from '../text/lines.js';
import { yamlFormat } from '../yaml/format.js';
import { type Choice, chooseBinary, chooseText, type Request, statedFormat } from './choose.js';
import { Deferred } from './deferred.js';
import { SCORE } from './detection.js';
import { expectingRecords } from './expect-records.js';
import { FileBanners } from './file-banners.js';
import { responseReader } from './http-headers.js';
import { Provisional } from './provisional.js';
import { Revising } from './revising.js';
import type { Head } from './sample.js';

/** This many bytes are enough to see that text is not UTF-16. */
const MIN_ENCODING_BYTES = 8;

/** When the rows go to a program, this many lines of plain text are held back in case they are a title. */
const MAX_HELD_TITLE_LINES = 6;
/** How long a pause after such lines is waited out. */
const TITLE_MAX_WAIT_MS = 3000;

function openReader({ format, detection, by }: Choice, context: ReadContext): FormatReader {
  context.findings.detection = { ...detection, by };
  if (detection.refusal) throw new ReadFailure(detection.refusal);
  for (const doubt of detection.doubts ?? []) context.note(doubt);
  return format.open(detection, context);
}

/** Opens the reader of a text format, inside whichever wrappers can correct or check the choice. */
function openTextReader(choice: Choice, context: ReadContext, request: Request): FormatReader {
  const { format, detection, by, isHasty = false } = choice;
  const open = (chosen: Choice): FormatReader => openReader(chosen, context);
  const reader = isHasty ? new Revising(choice, context, request, open) : open(choice);
  const { from = 'auto', onError } = context.options;
  if (from !== 'auto' && onError !== 'keep')
    return expectingRecords(
      reader,
      from,
      [jsonFormat, yamlFormat, linesFormat].some((other) => other === format),
    );
  const isWeak = detection.score < SCORE.mixed && (isHasty || format === linesFormat);
  return by !== 'flag' && isWeak ? new Provisional(context, reader, isHasty && format === linesFormat) : reader;
}

/** True if the input has paused after a few lines that may yet prove to be the title of a table. */
function mayBeTitle({ format, isHasty = false }: Choice, bytes: Buffer): boolean {
  return isHasty && format === linesFormat && countLineEnds(bytes, 0, bytes.length) <= MAX_HELD_TITLE_LINES;
}

function canTellEncoding({ bytes, urgency }: Head): boolean {
  if (bytes.length >= ENCODING_HEAD_BYTES || urgency === 'ended') return true;
  const startsAsJson = /^[[{][^\0]{7}/.test(bytes.toString('latin1', 0, MIN_ENCODING_BYTES));
  return startsAsJson || (urgency === 'paused' && (bytes.length >= MIN_ENCODING_BYTES || bytes.some(isLineEnd)));
}

/**
 * Returns a reader for decoded text of unknown format. `known` holds the formats of the files whose banners have been seen,
 * since `tail -f a b` comes back to a file with too few lines to judge it by.
 */
function detectingTextReader(context: ReadContext, request: Request, known?: Map<string, Choice>): FormatReader {
  const stallMs = context.rowsWanted === 'soon' ? TITLE_MAX_WAIT_MS : undefined;
  const { fileName } = context.findings;
  return new Deferred((bytes, urgency, hasStalled) => {
    // HTTP headers in UTF-16, or after a byte-order mark, show only now that the text is decoded.
    const response = responseReader({ bytes, urgency }, context, (body) => detectingTextReader(body, request));
    if (response) return response === WAIT ? undefined : response;
    const choice = known?.get(fileName) ?? chooseText({ bytes, urgency }, request);
    if (choice === WAIT || (stallMs && !hasStalled && mayBeTitle(choice, bytes))) return undefined;
    if (choice.format.isLog || choice.format === jsonFormat) known?.set(fileName, { ...choice, isHasty: false });
    return openTextReader(choice, context, request);
  }, stallMs);
}

/**
 * Returns a reader for one input of unknown format. After any HTTP headers, it checks for a binary format. Otherwise it
 * detects the encoding, and then detects a text format in the decoded text.
 */
export function detectingReader(context: ReadContext): FormatReader {
  const { options, wanted, wrappers } = context;
  const request: Request = { name: context.name(), options, wanted, wrappers };
  const stated = statedFormat(options);
  const known = new Map<string, Choice>();
  const textReader = wanted.includes(FILE_COLUMN)
    ? new FileBanners(context, (part) => detectingTextReader(part, request, known))
    : detectingTextReader(context, request);
  return new Deferred((bytes, urgency) => {
    const response = responseReader({ bytes, urgency }, context, detectingReader);
    if (response) return response === WAIT ? undefined : response;
    const binary = chooseBinary({ bytes, urgency }, request);
    if (binary && binary !== WAIT) {
      const { format } = binary.detection;
      if (stated === 'pattern') throw new ReadFailure(`this is ${capitalised(format)} data; leave out --pattern`);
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
