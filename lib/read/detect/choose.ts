// Chooses an input's format by asking each entry of `FORMATS` and ranking the answers.
import { Failure } from '../../base/failure.js';
import { type ReadOptions, VALUE_COLUMN } from '../contract.js';
import { type DetectContext, type Format, WAIT } from '../format.js';
import { FORMATS } from '../formats.js';
import { AS_LINES, linesFormat } from '../text/lines.js';
import { yamlFormat } from '../yaml/format.js';
import { CLOSE_SCORE_MARGIN, type Detection, SCORE } from './detection.js';
import { type Head, type Sample, sampleOf } from './sample.js';

/** A detection, together with the format that produced it. */
export interface Choice {
  format: Format;
  detection: Detection;
  /** What selected the format: a flag such as `--from`, the file's extension, or the content. */
  by: 'flag' | 'name' | 'content';
  /** True if the guess was based on a short sample because the input paused. */
  isHasty?: boolean;
}

/** What is known about an input before any of it has been read. */
export type Request = Pick<DetectContext, 'options' | 'wanted' | 'wrappers'> & { name: string };

const ALL: readonly Format[] = FORMATS;

/** Returns the format that `--from` names, or that `--pattern`, `--path` (JSON) or `--delimiter` (CSV) implies, if any. */
export function statedFormat({ from = 'auto', path, delimiter, pattern }: ReadOptions): string | undefined {
  if (pattern !== undefined) {
    const other = path !== undefined ? '--path' : !['auto', 'lines', 'pattern'].includes(from) && `--from ${from}`;
    if (other) throw new Failure(`--pattern reads lines of text; leave out --pattern or ${other}`);
    return 'pattern';
  }
  if (path !== undefined && !['auto', 'json', 'ndjson', 'yaml'].includes(from))
    throw new Failure(`--path reads JSON or YAML, not ${from}; leave out --path or --from`);
  if (from !== 'auto') return from;
  return path !== undefined ? 'json' : delimiter !== undefined ? 'csv' : undefined;
}

interface Candidate {
  format: Format;
  context: DetectContext;
  by: Choice['by'];
}

function candidatesFor(request: Request, wantsProof = false): Candidate[] {
  const stated = statedFormat(request.options);
  const extension = /\.(\w+)(?:\.(?:gz|zstd?|xz|bz2))?$/i.exec(request.name)?.[1].toLowerCase() ?? '';
  const formats = stated === undefined ? ALL : ALL.filter(({ names }) => names.includes(stated));
  const named = stated === undefined ? ALL.find(({ extensions }) => extensions?.includes(extension)) : formats[0];
  const candidates = formats.map(
    (format): Candidate => ({
      format,
      by: stated !== undefined ? 'flag' : format === named ? 'name' : 'content',
      context: {
        ...request,
        extension,
        isNamed: format === named,
        wantsProof: wantsProof || (named !== undefined && format !== named),
      },
    }),
  );
  const { path, from = 'auto' } = request.options;
  if (path === undefined || from !== 'auto') return candidates;
  // `--path` implies JSON only if the input is not YAML.
  const isNamed = yamlFormat.extensions?.includes(extension) === true;
  return [{ format: yamlFormat, by: 'flag', context: { ...candidates[0].context, isNamed } }, ...candidates];
}

function recognised(head: Head, candidates: readonly Candidate[]): Choice | typeof WAIT | undefined {
  for (const { format, context, by } of candidates) {
    const detection = format.recognise?.(head, context);
    if (detection) return detection === WAIT ? WAIT : { format, detection, by };
  }
  return undefined;
}

/** Detects a binary format. Flags are ignored, because reading binary data as text could only produce garbage. */
export function chooseBinary(head: Head, request: Request): Choice | typeof WAIT | undefined {
  const candidates = candidatesFor({ ...request, options: {} }).filter(({ format }) => format.isBinary);
  return recognised(head, candidates);
}

/** Detects a format only on strong evidence, for callers such as `tpick` that treat all other input as plain lines. */
export function chooseProven(head: Head): Choice | typeof WAIT | undefined {
  const candidates = candidatesFor({ name: '', options: {}, wanted: [], wrappers: 'keep' }, true);
  const binaryFirst = candidates.toSorted((a, b) => Number(!a.format.isBinary) - Number(!b.format.isBinary));
  return recognised(head, binaryFirst);
}

function withDoubt(choice: Choice, doubt: string): Choice {
  return { ...choice, detection: { ...choice.detection, doubts: [...(choice.detection.doubts ?? []), doubt] } };
}

/**
 * Returns the score to rank by. A format that matches the file's extension, and scores above 0, beats all other
 * guesses.
 */
function rankOf(by: Choice['by'], score: number): number {
  return score + (by === 'name' && score > 0 ? SCORE.marked : 0);
}

function rank({ by, detection }: Choice): number {
  return rankOf(by, detection.score);
}

/** Returns the formats' guesses, best first. A format is not asked if its best possible score could not come close. */
function guessesFor(sample: Sample, candidates: readonly Candidate[]): Choice[] {
  const ceiling = ({ format, by }: Candidate): number => rankOf(by, format.maxScore ?? SCORE.marked);
  const guesses: Choice[] = [];
  for (const candidate of candidates.toSorted((a, b) => ceiling(b) - ceiling(a))) {
    const { format, context, by } = candidate;
    if (guesses.some((guess) => rank(guess) > ceiling(candidate) + CLOSE_SCORE_MARGIN)) break;
    const detection = format.guess?.(sample, context);
    if (detection) guesses.push({ format, detection, by, isHasty: sample.paused });
  }
  return guesses.sort((a, b) => rank(b) - rank(a) || ALL.indexOf(a.format) - ALL.indexOf(b.format));
}

function bestGuess(sample: Sample, candidates: readonly Candidate[], wanted: readonly string[]): Choice {
  const [best, second] = sample.nonBlank.length > 0 ? guessesFor(sample, candidates) : [];
  const lines: Choice = { format: linesFormat, detection: AS_LINES, by: 'content' };
  if (!best) return lines;
  const lacksValue = wanted.includes(VALUE_COLUMN) && best.detection.columns?.includes(VALUE_COLUMN) === false;
  if (lacksValue && best.by === 'content') return { ...lines, isHasty: best.isHasty };
  const isClose =
    second &&
    rank(best) < SCORE.marked &&
    rank(best) - rank(second) <= CLOSE_SCORE_MARGIN &&
    rank(second) > SCORE.lines;
  if (!isClose) return best;
  const [taken, other] = [best.detection.format, second.detection.format];
  return withDoubt(best, `this is read as ${taken}, but could be ${other}; choose with --from`);
}

/**
 * Chooses the format of text input. A flag beats the file's extension, and the extension beats a guess from content.
 * The exception is content that parses as JSON records, which beats the extension.
 */
export function chooseText(head: Head, request: Request): Choice | typeof WAIT {
  const candidates = candidatesFor(request).filter(({ format }) => !format.isBinary);
  const early = recognised(head, candidates);
  if (early === WAIT) return WAIT;
  if (early) {
    const isMisnamed = early.by === 'content' && candidates.some(({ by }) => by === 'name');
    const { format } = early.detection;
    return isMisnamed
      ? withDoubt(early, `despite its name, this is read as ${format}; use --from to choose another format`)
      : early;
  }
  const sample = sampleOf(head);
  if (!sample) return WAIT;
  const choice = bestGuess(sample, candidates, request.wanted);
  return choice.detection.onlyHeader && sample.paused ? WAIT : choice;
}
