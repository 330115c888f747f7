// The JSON and NDJSON format: detects it, and picks the reader.
//
// `heuristics.ts` recognises the input. `json-reader.ts` reads top-level records with `record-scanner.ts`, which
// builds rows on top of the grammar in `value-scanner.ts`. `wrapper/` reads rows that are nested in a document, as in
// `{"data": [...]}`. `prefixed.ts` and `events.ts` are separate formats that embed JSON records.
import { suffixesOf } from '../../value/nested/path.js';
import type { Urgency } from '../detect/deferred.js';
import type { Detection } from '../detect/detection.js';
import { SCORE } from '../detect/detection.js';
import type { Head } from '../detect/sample.js';
import { LARGEST_SAMPLE } from '../detect/sample.js';
import type { DetectContext } from '../format.js';
import { defineFormat, WAIT } from '../format.js';
import { type JsonLayout, JsonReader } from './json-reader.js';
import { areScalars, countRecords, fromFirstToken, jsonLayout, provesJson, startsLikeJson } from './signs.js';
import type { RowsAt } from './wrapper/find-rows.js';
import { findPlainRows, findRows, flagPath, literalFirst } from './wrapper/find-rows.js';
import { WrapperHint } from './wrapper/hint.js';
import { PathReader } from './wrapper/path-reader.js';

interface JsonReading extends Detection {
  layout: JsonLayout;
  /** Where the rows are inside each document. Absent if the top-level values are themselves the rows. */
  rows?: RowsAt;
}

const LINE_EXTENSIONS = ['ndjson', 'jsonl'];

function readingOf(layout: JsonLayout, score: number = SCORE.marked): JsonReading {
  return { format: layout === 'lines' ? 'ndjson' : 'json', score, isTyped: true, layout };
}

/**
 * Adds the location of the rows to `detection`, if `--path` or `--unwrap` asks for nested rows or if the input is
 * clearly a wrapper such as `{"data": [...]}`. Returns `WAIT` if more input is needed to decide.
 */
function withRows(detection: JsonReading, head: Head, context: DetectContext): JsonReading | typeof WAIT {
  const { options, wrappers, extension, wanted } = context;
  const steps = options.path?.replace(/\.?\[\]$/, '');
  const stated = steps === undefined ? undefined : steps === '' || steps === '.' ? [''] : suffixesOf(steps);
  const isOfLines = detection.layout === 'lines' || LINE_EXTENSIONS.includes(extension);
  const byDefault = options.unwrap === undefined && !stated && wrappers === 'unwrap' && !isOfLines;
  const found = options.unwrap ? findRows(head, stated) : byDefault ? findPlainRows(head, wanted) : undefined;
  if (found === WAIT) return WAIT;
  if (found)
    return { ...detection, rows: found, path: flagPath(found), unwrap: found.form !== 'items' || !!found.names };
  if (!stated) return detection;
  const rests = literalFirst(head, stated);
  return rests === WAIT ? WAIT : { ...detection, rows: { rests, form: 'items' }, path: options.path };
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

export const jsonFormat = defineFormat({
  names: ['ndjson', 'json'],
  extensions: [...LINE_EXTENSIONS, 'json', 'jsonc', 'geojson'],

  recognise(head, context): JsonReading | typeof WAIT | undefined {
    const urgency = head.bytes.length > LARGEST_SAMPLE ? 'ended' : head.urgency;
    const text = fromFirstToken(head.bytes.toString('latin1', 0, LARGEST_SAMPLE));
    const verdict = isJson(text, urgency, context);
    if (!verdict) return verdict === undefined ? WAIT : undefined;
    const layout = context.options.from === 'ndjson' ? 'lines' : jsonLayout(text, urgency);
    return layout ? withRows(readingOf(layout), head, context) : WAIT;
  },

  guess({ filled }, { options: { from }, wantsProof }) {
    const layout = areScalars(filled) ? 'documents' : countRecords(filled) > 0 ? 'records' : undefined;
    if (wantsProof && layout !== 'records') return undefined;
    const score = layout ? SCORE.mixed : SCORE.none;
    if (from === 'ndjson') return readingOf('lines', score);
    return from === 'json' ? readingOf('documents', score) : layout && readingOf(layout, score);
  },

  open({ layout, rows }: JsonReading, context) {
    if (rows) return new PathReader(context, rows);
    const reader = new JsonReader(context, layout);
    const mentions = context.wrappers !== 'keep' && context.options.unwrap === undefined && layout !== 'lines';
    return mentions ? new WrapperHint(context, reader) : reader;
  },
});
