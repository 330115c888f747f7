// Finds the sections in a sample of CSV, so that the first of several joined files is not mistaken for a title.
import { hasTextOverTypedColumn, isHeader } from '../detect/header.js';
import { filledWidth, isLabelled, type SampleRow } from './preamble.js';
import { FOLLOWING_ROWS, namesInRow, Sections } from './sections.js';

/** A header among the rows of a sample. */
interface LaterHeader {
  at: number;
  isRepeat: boolean;
}

/** Returns the headers that come after the one at index `first`. */
export function findLaterHeaders(rows: readonly SampleRow[], first: number): LaterHeader[] {
  const sections = new Sections(rows[first].fields);
  const found: LaterHeader[] = [];
  for (let at = first + 1; at < rows.length; at++) {
    const { fields, afterBlank } = rows[at];
    const following = (): string[][] => rows.slice(at + 1, at + 1 + FOLLOWING_ROWS).map((row) => row.fields);
    const isCandidate =
      sections.mayBeUnrelated(fields.length) || fields.some((field) => sections.known.has(field.trim()));
    const verdict = isCandidate ? sections.judge(fields, afterBlank, following) : 'row';
    if (verdict === 'row') {
      sections.firstRow ??= fields;
      if (fields.length > 1 && fields.length !== sections.width) sections.markRagged();
      continue;
    }
    found.push({ at, isRepeat: verdict === 'repeat' });
    if (verdict !== 'repeat') sections.open(fields);
  }
  return found;
}

/**
 * True if the rows above the header `next` are a table in their own right. The alternative is a preamble, such as the
 * account details at the top of a bank statement, which may also have names and numbers.
 */
function isTable([header, ...body]: readonly SampleRow[], next: SampleRow): boolean {
  const [names, nextNames] = [namesInRow(header.fields), namesInRow(next.fields)];
  const shared = names.filter((name) => nextNames.includes(name)).length;
  if (shared > 1 && (2 * shared > Math.min(names.length, nextNames.length) || names[0] === nextNames[0])) return true;
  const rows = body.map(({ fields }) => fields);
  if (next.afterBlank || rows.some((row) => row.length !== header.fields.length) || body.some(isLabelled)) return false;
  return shared > 1 || (hasTextOverTypedColumn(names, rows) ? rows.length + shared > 1 : shared > 0 && rows.length > 1);
}

/** Returns the rows of a sample up to its second section, without any repeats of the first header. */
export function firstSection(rows: readonly SampleRow[]): readonly SampleRow[] {
  const first = rows.findIndex(
    (row, at) => filledWidth(row) > 1 && !isLabelled(row) && rows[at + 1]?.fields.length > 1 && !isComment(row),
  );
  if (first < 0 || !isHeader(rows[first].fields, [rows[first + 1].fields])) return rows;
  const later = findLaterHeaders(rows, first);
  const second = later.find(({ isRepeat }) => !isRepeat)?.at;
  const end = second !== undefined && isTable(rows.slice(first, second), rows[second]) ? second : rows.length;
  const repeats = new Set(later.filter(({ at }) => at < (second ?? end)).map(({ at }) => at));
  return rows.filter((_, at) => at < end && !repeats.has(at));
}

function isComment({ fields }: SampleRow): boolean {
  return /^#[\s#]/.test(fields[0]);
}
