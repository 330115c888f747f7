// The plain table against an earlier build. TTABLE_RELEASE is the path of that build's dist/bin/ttable.cjs.
import { logFile, mixedFile } from './data.js';
import { measureInTurn, NODE, reportRatio, ttable } from './measure.js';

const release = process.env.TTABLE_RELEASE;
if (!release) console.log('  skipped  TTABLE_RELEASE is not set');
for (const [what, file] of release ? Object.entries({ ASCII: logFile, 'mixed scripts': mixedFile }) : []) {
  const path = file(1_000_000);
  for (const [how, argument, input] of [
    ['from a file', `"${path}"`, '/dev/null'],
    ['from a pipe', '', path],
  ]) {
    const times = measureInTurn([`${NODE} "${release}" ${argument}`, input], [`${ttable} ${argument}`, input]);
    reportRatio(`the plain table, ${what}, ${how}, as fast as the release`, ...times, { atLeast: 1.2 });
  }
}
