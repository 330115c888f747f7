import { existsSync } from 'node:fs';
import { logFile } from './data.js';
import { duckdb, installed, measure, measureInTurn, report, reportRatio, timedScript, ttable } from './measure.js';

/** The log rows through a filter, made once. */
function converted(rows, extension, filter) {
  const path = `${logFile(rows)}.${extension}`;
  if (!existsSync(path))
    timedScript(`cat "${logFile(rows)}" | ${filter} | cat > "${path}.part" && mv "${path}.part" "${path}"`);
  return path;
}

const [million, tenMillion] = [1e6, 1e7].map((rows) => converted(rows, 'parquet', duckdb('to-parquet')));
const [theirs, ours] = measureInTurn(
  [`${duckdb('from-parquet')} "${million}"`, '/dev/null'],
  [`${ttable} "${million}"`, '/dev/null'],
);
reportRatio('a million rows of Parquet, time against DuckDB writing CSV', ours, theirs, { atMost: 4 });
const [first, firstOfMore] = measureInTurn(
  ...[million, tenMillion].map((file) => [`${ttable} -n 10 "${file}"`, '/dev/null']),
);
reportRatio('-n 10 of ten times the Parquet, time', firstOfMore, first, { atMost: 1.5 });
for (const flags of ['--peek', '--tail 10']) {
  const times = measureInTurn(...[flags, '-n 10'].map((own) => [`${ttable} ${own} "${tenMillion}"`, '/dev/null']));
  reportRatio(`${flags} of ten million rows of Parquet, time against -n 10`, ...times, { atMost: 1.5 });
}
const large = measure(`${ttable} "${tenMillion}"`, '/dev/null', 1);
report('Parquet, peak memory at ten times the input', large.megabytes / ours.megabytes, '×', {
  atMost: 1.25,
  detail: `${large.megabytes.toFixed(0)} MB against ${ours.megabytes.toFixed(0)} MB`,
});

for (const [program, extension] of Object.entries({ gzip: 'gz', zstd: 'zst', xz: 'xz', bzip2: 'bz2' })) {
  if (!installed(program)) continue;
  const file = converted(300_000, extension, program);
  const [own, piped] = measureInTurn([ttable, file], [`${program} -dc | ${ttable}`, file]);
  reportRatio(`300,000 rows of ${program}, time against ${program} -dc | ttable`, own, piped);
}
