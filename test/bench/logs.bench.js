import { logFile, logRow, rowsFile } from './data.js';
import { installed, measure, measureInTurn, reportFlat, reportRatio, ttable } from './measure.js';

const FILES = 10;

/** The files take turns row by row, which is the most work for a merge. */
function merging(rows) {
  const paths = Array.from({ length: FILES }, (_, file) =>
    rowsFile(`merge-${file}`, rows / FILES, (index, random) => logRow(index * FILES + file, random)),
  );
  return measure(`${ttable} --merge "${paths.join('" "')}"`, '/dev/null', 1).megabytes;
}

/** The limit ends the run at the file's last row. */
function following(rows) {
  return measure(`${ttable} --follow --limit ${rows} "${logFile(rows)}"`, '/dev/null', 1).megabytes;
}

reportFlat(`--merge of ${FILES} files`, merging, 1_000_000);
reportFlat('--follow', following, 1_000_000);

const input = logFile(1_000_000);
if (installed('script')) {
  const onTerminal = (flags) => [
    `script -qec 'stty cols 120 rows 40; ${ttable} ${flags} "${input}"' /dev/null`,
    '/dev/null',
  ];
  const times = measureInTurn(onTerminal(''), onTerminal('--verbatim --fit hide --color never'));
  reportRatio('a log on a terminal, against the plain table there', ...times, { atMost: 1.6 });
}
const { ts: middle } = logRow(500_000, () => 0);
for (const [flags, where] of [
  ['--level warn', 'level == "warn" or level == "error"'],
  [`--since ${middle}`, `ts >= "${middle}"`],
]) {
  const times = measureInTurn([`${ttable} ${flags}`, input], [`${ttable} --where '${where}'`, input]);
  reportRatio(`${flags}, against the same --where`, ...times, { atMost: 1.3 });
}
