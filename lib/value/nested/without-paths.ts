// Removes the members at some paths from nested cells, for `--exclude`.

import { COMMA, isOpener, OPEN_BRACKET } from '../../base/ascii.js';
import { ByteWriter } from '../../batch/bytes.js';
import type { Column } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { NESTED, TEXT } from '../../kernel/constants/tags.js';
import { membersOf } from './compact-json.js';
import { jsonInString, withEmbeddedJson } from './embedded.js';
import { pairsAt } from './pairs.js';
import { type PathSuffix, stepAllInto, stepInto, stepTo } from './path.js';

/** Returns JSON without the members at these paths, or undefined if it has none of them. */
function jsonWithout(bytes: Buffer, start: number, end: number, suffixes: readonly PathSuffix[]): string | undefined {
  const out = new ByteWriter(end - start);
  writeWithout(out, bytes, start, end, suffixes);
  return out.written().compare(bytes, start, end) === 0 ? undefined : out.written().toString();
}

/** Rewrites a path that names pairs of the list at `start` as paths by index. Any other path is returned as it is. */
function byIndex(bytes: Buffer, start: number, suffix: PathSuffix): PathSuffix[] {
  const pairs = /^\.\d+(?:$|[.[])/.test(suffix) ? [] : pairsAt(bytes, start, suffix);
  if (pairs.length === 0) return [suffix];
  return pairs.map(({ index, value, remaining }) => `[${index}]${remaining && stepTo(value.key) + remaining}`);
}

/** Copies the JSON value from `start` to `end`, leaving out the members at `paths`. */
function writeWithout(out: ByteWriter, bytes: Buffer, start: number, end: number, paths: readonly PathSuffix[]): void {
  if (paths.length === 0 || !isOpener(bytes[start])) {
    const inside = paths.length > 0 ? jsonInString(bytes, start, end) : undefined;
    const rest = inside && jsonWithout(inside, 0, inside.length, paths);
    if (rest) out.text(JSON.stringify(rest));
    else out.copy(bytes, start, end);
    return;
  }
  const suffixes = bytes[start] === OPEN_BRACKET ? paths.flatMap((path) => byIndex(bytes, start, path)) : paths;
  const members = [...membersOf(bytes, start)].map((member) => ({
    member,
    remaining: stepAllInto(suffixes, member.key),
  }));
  // A path that matches a whole key here, as `a.b` matches the key `"a.b"`, is not also followed into `a`.
  const unmatched = suffixes.filter((suffix) => !members.some(({ member }) => stepInto(suffix, member.key) === ''));
  out.byte(bytes[start]);
  for (const [at, { member }] of members.filter(({ remaining }) => !remaining.includes('')).entries()) {
    if (at > 0) out.byte(COMMA);
    out.copy(bytes, member.keyStart, member.start);
    writeWithout(out, bytes, member.start, member.end, stepAllInto(unmatched, member.key));
  }
  out.byte(bytes[end - 1]);
}

/**
 * Returns the column with the members at these paths removed from each nested cell. All are removed in one pass, so
 * that removing `a[0]` does not change which item `a[1]` refers to.
 */
export function withoutPaths(column: Column, suffixes: readonly PathSuffix[]): Column {
  const parsed = withEmbeddedJson(column);
  const { bytes, spans, tags } = parsed;
  const builder = new ColumnBuilder(column.field, column.rows);
  for (let row = 0; row < column.rows; row++) {
    if (column.kind(row) !== NESTED) {
      const rest = parsed.kind(row) === NESTED && jsonWithout(bytes, spans[2 * row], spans[2 * row + 1], suffixes);
      if (rest) builder.setText(row, TEXT, rest);
      else builder.setFrom(row, column, row);
      continue;
    }
    writeWithout(builder.out, bytes, spans[2 * row], spans[2 * row + 1], suffixes);
    builder.close(row, tags[row]);
  }
  return builder.finish();
}
