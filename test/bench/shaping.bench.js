import { logFile } from './data.js';
import { measure, report, reportRatio, ttable } from './measure.js';

const input = logFile(1_000_000);
const plain = measure(ttable, input);
reportRatio('colour and stripes, against the plain run', measure(`${ttable} --color always --stripe`, input), plain, {
  atMost: 2,
});
reportRatio(
  '--where, against the plain run',
  measure(`${ttable} --where 'ms > 500 and level != "debug"'`, input),
  plain,
  { atMost: 2 },
);

const sort = measure(`${ttable} --sort ms`, logFile(5_000_000), 1);
report('--sort of 5,000,000 rows', sort.megabytes, ' MB', { atMost: 500, detail: `${sort.seconds.toFixed(1)} s` });
const top = measure(`${ttable} --sort id:desc --limit 10`, input, 1);
report('--sort with --limit 10, every row a new best', top.megabytes, ' MB', {
  atMost: 150,
  detail: `${top.seconds.toFixed(1)} s`,
});
