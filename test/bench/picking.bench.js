import { TPICK } from '../support/run.js';
import { fileTree, pathFile } from './data.js';
import { installed, measureInTurn, median, NODE, report, reportRatio } from './measure.js';
import { peakMegabytes, pidOf, timedTerminal, withPid } from './terminal.js';

const paths = pathFile(1_000_000);
const tpick = `${NODE} "${TPICK}"`;

for (const [what, query, atLeast, ofFzy] of [
  ['few matches', 'flushtoken42md', 1, 0.8],
  ['most lines match', 'ser', 2, 1],
]) {
  const peers = [
    ['fzf', '-f', { atLeast }],
    ['fzy', '-e', { atLeast: ofFzy }],
  ].filter(([name]) => installed(name));
  const [own, ...theirs] = measureInTurn(
    ...[[tpick, '-f'], ...peers].map(([program, flag]) => [`${program} ${flag} ${query}`, paths]),
  );
  for (const [at, [name, , target]] of peers.entries())
    reportRatio(`--filter, ${what}, as fast as ${name}`, theirs[at], own, target);
  report(`--filter, ${what}, peak memory`, own.megabytes, ' MB', { atMost: 150 });
}

async function timeToShow(script, pattern) {
  const times = [];
  for (let run = 0; run < 5; run++) {
    const terminal = timedTerminal(script);
    times.push(await terminal.timeUntil(pattern));
    terminal.close();
  }
  return median(times);
}
const nodeStart = await timeToShow(`${NODE} -e 'require("fs").writeSync(1, "up")'; read`, /up/);
report(
  "first frame, after Node's own start",
  (await timeToShow(`cat ${paths} | ${tpick}`, /❯ \/home/)) - nodeStart,
  ' ms',
  { atMost: 100 },
);

const piped = { seconds: (await timeToShow(`cat ${pathFile(100_000)} | ${tpick}`, /❯ \/home/)) / 1000 };
for (const [where, perFolder] of [
  ['in folders of 100', 100],
  ['in one folder', 100_000],
]) {
  const walked = { seconds: (await timeToShow(`cd ${fileTree(100_000, perFolder)}; ${tpick}`, /❯ folder/)) / 1000 };
  reportRatio(`first frame of 100,000 files ${where}, against a pipe's`, walked, piped, { atMost: 1.1 });
}

// Each key is typed as soon as the last has shown, while the search that it began is still running.
const menu = timedTerminal(`cat ${paths} | ${withPid(tpick)}`);
await menu.timeUntil(/ {3}1000000\/1000000/);
const echoes = [];
for (const query of ['s', 'se', 'ser', 'serv', 'serve', 'servet', 'serveto']) {
  menu.type(query.at(-1));
  echoes.push(await menu.timeUntil(new RegExp(`> ${query} `)));
}
report('slowest echo of a key while a search runs', Math.max(...echoes), ' ms', { atMost: 30 });
report('peak memory of the menu', peakMegabytes(pidOf(menu)), ' MB', { atMost: 150 });
menu.close();
