import { logFile } from './data.js';
import { measure, measureInTurn, report, reportRatio, ttable } from './measure.js';

const input = logFile(1_000_000);
const [hist, group] = measureInTurn([`${ttable} --hist ms`, input], [`${ttable} --group status`, input]);
reportRatio('--hist ms, against --group status', hist, group, { atMost: 1.33 });

const large = measure(`${ttable} --hist ms`, logFile(5_000_000), 1);
report('--hist ms, memory for five times the rows', large.megabytes / hist.megabytes, '×', {
  atMost: 1.25,
  detail: `${Math.round(large.megabytes)} MB against ${Math.round(hist.megabytes)} MB`,
});
