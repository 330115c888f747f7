import { endOfLine, isLineEnd, startOfNextLine } from '../base/ascii.js';
import { Failure } from '../base/failure.js';
import { chain } from '../batch/stage.js';
import { ARROW_HEAD, ArrowReader, looksLikeArrow } from './arrow/arrow-reader.js';
import { type FormatReader, type ReadContext, ReadFailure } from './contract.js';
import { CsvReader } from './csv/csv-reader.js';
import { looksDelimited, sniffCsv } from './csv/sniff.js';
import { Deferred, type Urgency } from './deferred.js';
import { JsonReader } from './json/json-reader.js';
import { holdsJson, jsonLayout, startsLikeJson } from './json/looks.js';
import { TokenReader } from './json/token-reader.js';
import { ENCODING_HEAD, textDecoder } from './source/encoding.js';
import { alignedFormat, detectAligned } from './text/formats.js';
import { LineReader, WHOLE_LINES } from './text/line-reader.js';
import { TextUntilJson } from './text/until-json.js';

/** Text is judged by this much of its start; by more where lines are so long that it would hold too few. */
const SAMPLE_BYTES = 64 * 1024;
const LEAST_SAMPLE_LINES = 3;
const LARGEST_SAMPLE = 2 * 1024 * 1024;

interface Sample {
  bytes: Buffer;
  /** Those that are not blank. */
  lines: string[];
  /** The input ends where the sample does, or its last line is to be taken as it stands. */
  final: boolean;
}

/** The same sample however the input was chunked, unless the producer pauses first. Nothing while it is incomplete. */
function sampleOf(head: Buffer, urgency: Urgency): Sample | undefined {
  const start = head.subarray(0, LARGEST_SAMPLE);
  const mustDo = urgency === 'ended' || head.length > LARGEST_SAMPLE;
  if (urgency === 'more' && head.length <= SAMPLE_BYTES) return undefined;
  const lines: string[] = [];
  let at = 0;
  const isEnough = (): boolean => at >= SAMPLE_BYTES && lines.length >= LEAST_SAMPLE_LINES;
  while (at < start.length && !isEnough()) {
    const end = endOfLine(start, at);
    if (end === start.length && !mustDo) break;
    const line = start.toString('utf8', at, end);
    if (line.trim() !== '') lines.push(line);
    at = startOfNextLine(start, end);
  }
  const usable = mustDo || isEnough() || (urgency === 'paused' && lines.length > 0);
  return usable ? { bytes: start.subarray(0, at), lines, final: mustDo && at === start.length } : undefined;
}

/** The reader for text that does not start as JSON, or is stated not to be. */
function chooseByLines(
  context: ReadContext,
  { bytes, lines, final }: Sample,
  urgency: Urgency,
  firstLine: number,
): FormatReader | undefined {
  const { from = 'auto', delimiter, inputHeader = true, skip } = context.options;
  if (lines.length === 0) return new LineReader(context, WHOLE_LINES, firstLine);
  // A header alone says little about the columns under it, and is no row that someone is waiting to see.
  const onlyAHeader = urgency === 'paused' && lines.length === 1 && inputHeader;
  if (from === 'text')
    return onlyAHeader ? undefined : new LineReader(context, alignedFormat(lines, inputHeader), firstLine);

  const guessing = from === 'auto' && delimiter === undefined;
  const json = guessing && holdsJson(lines);
  if (json) return new JsonReader(context, json === 'scalars' ? 'documents' : 'records', firstLine);
  if (guessing && /^\s*<(?:\?xml|!doctype|html)\b/i.test(lines[0])) {
    throw new ReadFailure('this is HTML or XML, perhaps an error page; to see it as it is, use --from lines');
  }
  const reading = sniffCsv(
    bytes,
    final,
    delimiter ?? (from === 'tsv' ? '\t' : undefined),
    inputHeader && skip === undefined,
  );
  const aligned =
    guessing && !reading.stated && inputHeader && reading.agreement < 1 ? detectAligned(lines) : undefined;
  // Nothing but its name tells CSV of one column from plain lines.
  const isNamedSo = /\.[ct]sv(\.gz)?$/i.test(context.name());
  const isDelimited = !aligned && (!guessing || reading.stated || isNamedSo || looksDelimited(reading));
  if ((aligned || isDelimited) && onlyAHeader) return undefined;
  const reader = isDelimited
    ? new CsvReader(context, reading, firstLine)
    : new LineReader(context, aligned ?? WHOLE_LINES, firstLine);
  const mayBeBanner = guessing && (urgency === 'paused' || !(aligned || isDelimited));
  return mayBeBanner ? new TextUntilJson(context, reader) : reader;
}

function chooseTextReader(context: ReadContext, head: Buffer, urgency: Urgency): FormatReader | undefined {
  const { from = 'auto', path, delimiter, skip = 0 } = context.options;
  const firstLine = skip + 1;
  if (path !== undefined) return new TokenReader(context, path.replace(/^\.|\.?\[\]$/g, ''), firstLine);
  if (from === 'ndjson') return new JsonReader(context, 'lines', firstLine);
  if (from === 'lines') return new LineReader(context, WHOLE_LINES, firstLine);
  const text = head.toString('latin1', 0, LARGEST_SAMPLE);
  const isJson = from === 'json' || (from === 'auto' && delimiter === undefined && startsLikeJson(text, urgency));
  if (isJson) {
    const layout = jsonLayout(text, head.length > LARGEST_SAMPLE ? 'ended' : urgency);
    return layout && new JsonReader(context, layout, firstLine);
  }
  const undecided =
    isJson === undefined && head.length <= LARGEST_SAMPLE && !(urgency === 'paused' && /[^\s[{]/.test(text));
  const sample = undecided ? undefined : sampleOf(head, urgency);
  return sample && chooseByLines(context, sample, urgency, firstLine);
}

/** The reader of one input, which finds the encoding and format from the first bytes unless the options name them. */
export function detectingReader(context: ReadContext): FormatReader {
  const { from = 'auto', path } = context.options;
  if (path !== undefined && !['auto', 'json', 'ndjson'].includes(from))
    throw new Failure(`--path reads JSON, not ${from}; leave out --path or --from`);
  return new Deferred((head, urgency) => {
    if (looksLikeArrow(head)) {
      if ((from === 'auto' || from === 'arrow') && path === undefined) return new ArrowReader(context);
      throw new ReadFailure(`this is Arrow data; leave out ${path === undefined ? `--from ${from}` : '--path'}`);
    }
    const isPlainlyJson = head.length >= ARROW_HEAD && /^[[{][^\0]{7}/.test(head.toString('latin1', 0, ARROW_HEAD));
    const pausedAfterText = urgency === 'paused' && (head.length >= ARROW_HEAD || head.some(isLineEnd));
    if (head.length < ENCODING_HEAD && urgency !== 'ended' && !isPlainlyJson && !pausedAfterText) return undefined;
    const decoder = textDecoder(head.subarray(0, ENCODING_HEAD), context);
    if (from === 'arrow') throw new ReadFailure('this is not Arrow IPC data; leave out --from to detect the format');
    return chain(decoder, new Deferred((text, textUrgency) => chooseTextReader(context, text, textUrgency)));
  });
}
