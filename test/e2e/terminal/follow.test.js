import { appendFileSync } from 'node:fs';
import t from 'tap';
import { inTerminal } from '../../support/terminal.js';

const row = (n, level) => `{"time":${1_930_381_200 + n},"level":"${level}","msg":"m${n}"}\n`;

for (const [flags, before, after] of [
  ['--merge -i -c msg', /m1.*m2.*following/s, /m2.*m3/s],
  ['--live -g _level', /warn\W+1/, /warn\W+2/],
  ['--key _file -c _file,msg', /b\.log\W+m1/, /b\.log\W+m3/],
  ['-i --key _file -c _file,msg', /b\.log\W+m1/, /b\.log\W+m3/],
]) {
  t.test(`-F ${flags} shows new rows`, async (t) => {
    const cwd = t.testdir({ 'a.log': row(2, 'info'), 'b.log': row(1, 'warn') });
    const terminal = inTerminal(t, `ttable -F a.log b.log ${flags}`, { cwd });
    await terminal.shows(before);
    appendFileSync(`${cwd}/b.log`, row(3, 'warn'));
    t.ok(await terminal.shows(after));
  });
}

t.test('a followed log shows a stack trace in place as it arrives', async (t) => {
  const record = '{"level":50,"time":1930381201000,"msg":"failed"}';
  const cwd = t.testdir({ log: `${record}\n` });
  const run = inTerminal(t, 'ttable -F log', { cwd });
  await run.shows('failed');
  appendFileSync(`${cwd}/log`, 'Error: late\n    at f (a.js:1)\n');
  t.match(await run.shows('at f (a.js:1)'), /│ Error: late +│/);
});
