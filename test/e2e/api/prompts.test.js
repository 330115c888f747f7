import { spawnSync } from 'node:child_process';
import t from 'tap';
import { ENV, ROOT } from '../../support/run.js';
import { KEY, play, programSession } from '../../support/terminal.js';

const IMPORTS = "import { ask, confirm, password } from 'ttable';";
const prompting = (t, source, options) => programSession(t, IMPORTS + source, options);

for (const TERM of ['xterm-256color', 'dumb']) {
  t.test(`answers, defaults and validation, and no trace of a password (${TERM})`, async (t) => {
    const run = prompting(
      t,
      `const validate = (text) => (text.length < 3 ? 'Too short' : undefined);
      report([await ask('Name?', { validate }), await ask('Town?', { default: 'Oslo' }), await password('Secret:', { validate }),
        await confirm('Sure?'), await confirm('Really?', { default: true }), await confirm('Again?')]);`,
      { env: { TERM } },
    );
    await run.shows('Name?');
    await play(t, run, [
      ['日x\r', 'Too short'],
      ['\x7f本語\r', 'Town? (Oslo)'],
      ['\r', 'Secret:'],
      ['zq\r', /Secret:\s+Too short/],
      ['\x1b[200~zq§zq\n\x1b[201~\r', 'Sure? (y/N)'],
      ['maybe\r', 'Type y or n.'],
      ['\x15Y\r\r\r', 'Again?'],
    ]);
    const { screen } = await run.ended();
    t.strictSame(run.reports(), [['日本語', 'Oslo', 'zq§zq', true, true, false]]);
    t.notMatch(run.raw, /zq|§/);
    const kept = 'Name? 日本語\nTown? (Oslo) Oslo\nSecret:\nSure? (y/N) Y\nReally? (Y/n) yes\nAgain? (y/N) no';
    if (TERM === 'dumb') t.notMatch(run.raw, '\x1b');
    else t.equal(screen, `before\n${kept}\nafter`);
  });
}

t.test('cancelling gives undefined, prompts take turns, and no listener is left', async (t) => {
  const run = prompting(
    t,
    `process.stderr; // Node gives it a SIGWINCH listener when it is first used.
    const before = process.eventNames().length;
    const answers = await Promise.all([ask('One', { default: 'x' }), password('Two'), confirm('Three', { default: true })]);
    answers.push(await ask('Four', { signal: AbortSignal.timeout(1) }), await ask('Never', { signal: AbortSignal.abort() }));
    report([...answers.map((answer) => typeof answer), process.eventNames().length - before]);
    await ask('Five', { validate() { throw new Error('broken'); } }).catch((error) => report(error.message));`,
  );
  await run.shows('One');
  await play(t, run, [
    [KEY.esc, 'Two'],
    ['abc', 'Two •••'],
    ['\x03', 'Three'],
    ['\x04', 'Five'],
  ]);
  run.type('\r');
  t.match(await run.ended(), { status: 0, screen: /^before\nOne \(x\)\nTwo\nThree \(Y\/n\)\n(Four\n)?Five\nafter$/ });
  t.strictSame(run.reports(), [[...Array(5).fill('undefined'), 0], 'validate threw: broken']);
});

t.test('a signal or an exit restores the terminal, and erases a half-typed password', async (t) => {
  for (const [ending, status] of [
    ["process.kill(process.pid, 'SIGTERM')", 143],
    ['process.exit(3)', 3],
  ]) {
    const run = prompting(t, `process.on('SIGWINCH', () => ${ending}); await password('Secret:');`);
    await run.shows('Secret:');
    await play(t, run, [['zq', '••']]);
    run.resize(61, 20);
    t.match(await run.ended(), { status, screen: /^before\nSecret:\n(.*Terminated.*\n)?[^•]*after$/s });
  }
});

t.test('a long question wraps, and a long answer scrolls and is kept whole', async (t) => {
  const run = prompting(t, "await ask('Where should the files go now?');", { columns: 16 });
  await run.shows('now?');
  await play(t, run, [['abcdefghijklmnopqrstuvwxyz', /\n[^a\n]*xyz$/]]);
  run.type('\r');
  t.match(
    (await run.ended()).screen.replaceAll('\n', ''),
    /^beforeWhere should.*now\? ?abcdefghijklmnopqrstuvwxyzafter$/,
  );
});

t.test('with no terminal a prompt rejects, unless it is given a stream', async (t) => {
  const source = `${IMPORTS}
    for (const prompt of [ask, confirm, password]) await prompt('?').catch((error) => console.log(error.message));
    await ask('?', { defualt: '' }).catch((error) => console.log(error.message));
    const streams = { input: process.stdin, output: process.stderr };
    console.log(await ask('a', streams), await confirm('b', streams));
    await new Promise(setImmediate);
    console.log(await password('c', streams), await ask('d', streams), await ask('e', streams));`;
  const options = { cwd: ROOT, env: ENV, detached: true, input: 'one\r\nyes\nthree\n', encoding: 'utf8' };
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', source], options);
  t.match(stdout, /^(there is no terminal.*\n){3}.*did you mean default\?\none true\nthree undefined undefined\n$/);
});
