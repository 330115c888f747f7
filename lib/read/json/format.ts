// The JSON and NDJSON format: detects it, and picks the reader.
//
// `heuristics.ts` recognises the input. `json-reader.ts` reads top-level records with `record-scanner.ts`, which
// builds rows on top of the grammar in `value-scanner.ts`. `wrapper/` reads rows that are nested in a document, as in
// `{"data": [...]}`. `prefixed.ts` and `events.ts` are separate formats that embed JSON records.
import { suffixesOf } from '../../value/nested/path.js';
import type { FormatReader, ReadContext } from '../contract.js';
import { Deferred, type Urgency } from '../detect/deferred.js';
import { type Detection, SCORE } from '../detect/detection.js';
import { type Head, MAX_SAMPLE_BYTES } from '../detect/sample.js';
import { type DetectContext, defineFormat, WAIT } from '../format.js';
import { DocumentPathReader, isLargeDocument } from './document-paths.js';
import {
  areScalars,
  countRecords,
  fromFirstToken,
  jsonLayout,
  provesJson,
  startsLikeJson,
  startsRowOfTsv,
} from './heuristics.js';
import { type JsonLayout, JsonReader } from './json-reader.js';
import { findObviousRows, findRows, flagPath, preferLiteralKey, type RowLocation } from './wrapper/find-rows.js';
import { WrapperHint } from './wrapper/hint.js';
import { PathReader } from './wrapper/path-reader.js';

interface JsonDetection extends Detection {
  layout: JsonLayout;
  /** Where the rows are inside each document. Absent if the top-level values are themselves the rows. */
  rows?: RowLocation;
  /** True if the input is read for its paths alone, as a document of any size. */
  isDocument?: boolean;
}

const LINE_EXTENSIONS = ['ndjson', 'jsonl'];

function detectionOf(layout: JsonLayout, score: number = SCORE.marked): JsonDetection {
  return { format: layout === 'lines' ? 'ndjson' : 'json', score, isTyped: true, layout };
}

/**
 * Adds the location of the rows to `detection`, if `--path` or `--unwrap` asks for nested rows or if the input is
 * clearly a wrapper such as `{"data": [...]}`. Returns `WAIT` if more input is needed to decide.
 */
function withRows(
  detection: JsonDetection,
  head: Head,
  context: Omit<DetectContext, 'isNamed' | 'wantsProof'>,
): JsonDetection | typeof WAIT {
  const { options, wrappers, extension, wanted } = context;
  const steps = options.path?.replace(/\.?\[\]$/, '');
  const stated = steps === undefined ? undefined : steps === '' || steps === '.' ? [''] : suffixesOf(steps);
  const isOfLines = detection.layout === 'lines' || LINE_EXTENSIONS.includes(extension);
  if (options.schema && !options.unwrap && !stated && !isOfLines) {
    const isDocument = isLargeDocument(head);
    return isDocument === WAIT ? WAIT : { ...detection, isDocument };
  }
  const byDefault = options.unwrap === undefined && !stated && wrappers === 'unwrap' && !isOfLines;
  const found = options.unwrap ? findRows(head, stated) : byDefault ? findObviousRows(head, wanted) : undefined;
  if (found === WAIT) return WAIT;
  if (found?.form === 'otlp') return { ...detection, rows: found, unwrap: true };
  if (found)
    return { ...detection, rows: found, path: flagPath(found), unwrap: found.form !== 'items' || !!found.names };
  if (!stated) return detection;
  const suffixes = preferLiteralKey(head, stated);
  return suffixes === WAIT ? WAIT : { ...detection, rows: { suffixes, form: 'items' }, path: options.path };
}

/**
 * True if `text` should be read as JSON, or undefined if more input is needed. The test is strict under `wantsProof`;
 * otherwise `--path` implies JSON.
 */
function isJson(text: string, urgency: Urgency, { options, wantsProof }: DetectContext): boolean | undefined {
  if (wantsProof) return provesJson(text, urgency === 'ended');
  if (options.path !== undefined) return true;
  const starts = startsLikeJson(text, urgency);
  // If the input pauses on an ambiguous start such as `[main`, treat it as text so that it is shown without waiting.
  return starts === undefined && urgency === 'paused' && /[^\s[{]/.test(text) && !options.from ? false : starts;
}

function openJson({ layout, rows, isDocument }: JsonDetection, context: ReadContext): FormatReader {
  if (isDocument) return new DocumentPathReader(context);
  if (rows) return new PathReader(context, rows);
  const reader = new JsonReader(context, layout);
  const mentions = context.wrappers !== 'keep' && context.options.unwrap === undefined && layout !== 'lines';
  return mentions ? new WrapperHint(context, reader) : reader;
}

/** Returns a reader for JSON documents that another format was converted to. It finds their rows as in JSON input. */
export function documentsReader(context: ReadContext): FormatReader {
  return new Deferred((bytes, urgency) => {
    const found = withRows(detectionOf('documents'), { bytes, urgency }, { ...context, extension: '' });
    if (found === WAIT) return undefined;
    const { findings } = context;
    findings.detection &&= { ...findings.detection, path: found.path, unwrap: found.unwrap };
    return openJson(found, context);
  });
}

export const jsonFormat = defineFormat({
  names: ['ndjson', 'json'],
  extensions: [...LINE_EXTENSIONS, 'json', 'jsonc', 'geojson'],

  recognise(head, context): JsonDetection | typeof WAIT | undefined {
    const urgency = head.bytes.length > MAX_SAMPLE_BYTES ? 'ended' : head.urgency;
    const text = fromFirstToken(head.bytes.toString('latin1', 0, MAX_SAMPLE_BYTES));
    const verdict = isJson(text, urgency, context);
    if (!verdict) return verdict === undefined ? WAIT : undefined;
    const isTsv = !context.isNamed && startsRowOfTsv(text, urgency);
    if (isTsv !== false) return isTsv ? undefined : WAIT;
    const layout = context.options.from === 'ndjson' ? 'lines' : jsonLayout(text, urgency);
    return layout ? withRows(detectionOf(layout), head, context) : WAIT;
  },

  guess({ nonBlank }, { options: { from }, wantsProof }) {
    const layout = areScalars(nonBlank) ? 'documents' : countRecords(nonBlank) > 0 ? 'records' : undefined;
    if (wantsProof && layout !== 'records') return undefined;
    const score = layout ? SCORE.mixed : SCORE.none;
    if (from === 'ndjson') return detectionOf('lines', score);
    return from === 'json' ? detectionOf('documents', score) : layout && detectionOf(layout, score);
  },

  open: openJson,
});
