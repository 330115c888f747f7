import { logFile } from './data.js';
import { measure, measureInTurn, reportFlat, reportRatio, ttable } from './measure.js';

const adding = `${ttable} --add 's=ms/1000'`;
const input = logFile(1_000_000);

reportRatio('--add, against the plain run', ...measureInTurn([adding, input], [ttable, input]), { atMost: 2 });
reportFlat('--add', (rows) => measure(adding, logFile(rows), 1).megabytes, 1_000_000);
