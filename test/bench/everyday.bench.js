// The jobs that people run most, against DuckDB. Both programs open the same file and write the same format to a pipe.
import { anyWord, logFile, logRow, rowsFile } from './data.js';
import { duckdb, installed, measureInTurn, parquetOf, reportRatio, ttable } from './measure.js';

const ROWS = 1_000_000;

/** The same fields in three orders. One row in five lacks a key, one in ten has escapes, and messages are longer. */
const varied = rowsFile('varied', ROWS, (index, random) => {
  const row = logRow(index, random);
  row.msg += Array.from({ length: random(16) }, () => ` ${anyWord(random)}`).join('');
  if (random(10) === 0) row.msg += ' at "C:\\tmp"\n\tcafé';
  if (random(5) === 0) delete row[['ms', 'ok', 'user', 'status'][random(4)]];
  const entries = Object.entries(row);
  return Object.fromEntries([entries, entries.toReversed(), [...entries.slice(3), ...entries.slice(0, 3)]][random(3)]);
});

const GROUP = `--group level,status --agg 'count,mean(ms)' -t csv`;
/** DuckDB's work, ttable's flags, and the target. */
const ON_NDJSON = [
  ['ndjson', '-t ndjson', 2],
  ['csv', '-t csv', 2],
  ['where', `--where 'ms > 900' -t csv`, 1.6],
  ['regex', `--where 'msg =~ "time\\w+ (retry|flush)"' -t csv`, 1.3],
  ['group', GROUP, 1.3],
  ['summary', '--summary -t csv', 1.3],
  ['sort', '--sort ms -t csv', 1],
];
const ON_PARQUET = [
  ['csv', '-t csv', 0.8],
  ['group', GROUP, 0.7],
];

const inTurn = (file, ...commands) =>
  measureInTurn(...commands.map((command) => [`${command} "${file}"`, '/dev/null']));

for (const [data, file] of Object.entries({ 'log rows': logFile(ROWS), 'varied rows': varied })) {
  // The targets are set for the log rows. The varied rows show whether a gain is general.
  const target = (limits) => (file === varied ? {} : limits);
  for (const [format, path, jobs] of [
    ['NDJSON', file, ON_NDJSON],
    ['Parquet', parquetOf(file), ON_PARQUET],
  ]) {
    for (const [work, flags, atLeast] of jobs) {
      const times = inTurn(path, duckdb(work), `${ttable} ${flags}`);
      reportRatio(`${data}, ${format}, ${flags}, as fast as DuckDB`, ...times, target({ atLeast }));
    }
  }
  if (!installed('grep')) continue;
  const times = inTurn(file, `${ttable} --grep shard997`, 'grep -F shard997');
  reportRatio(`${data}, --grep of a rare word, time against grep -F`, ...times, target({ atMost: 2.5 }));
}
