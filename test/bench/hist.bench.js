import { logFile } from './data.js';
import { measure, measureInTurn, reportFlat, reportRatio, ttable } from './measure.js';

const input = logFile(1_000_000);
const [hist, group] = measureInTurn([`${ttable} --hist ms`, input], [`${ttable} --group status`, input]);
reportRatio('--hist ms, against --group status', hist, group, { atMost: 1.33 });

reportFlat('--hist ms', (rows) => measure(`${ttable} --hist ms`, logFile(rows), 1).megabytes, 1_000_000);
