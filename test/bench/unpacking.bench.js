import { logFile } from './data.js';
import { converted, installed, measure, measureInTurn, parquetOf, report, reportRatio, ttable } from './measure.js';

const [million, tenMillion] = [1e6, 1e7].map((rows) => parquetOf(logFile(rows)));
const ours = measure(`${ttable} "${million}"`, '/dev/null');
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
  const file = converted(logFile(300_000), extension, program);
  const [own, piped] = measureInTurn([ttable, file], [`${program} -dc | ${ttable}`, file]);
  reportRatio(`300,000 rows of ${program}, time against ${program} -dc | ttable`, own, piped);
}
