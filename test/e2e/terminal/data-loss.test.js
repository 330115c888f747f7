import { existsSync, readFileSync } from 'node:fs';
import t from 'tap';
import { linesOf, needs, runProgram, shell, until } from '../../support/run.js';
import { gate, KEY, play, session } from '../../support/terminal.js';

const SCREEN = { captures: false, columns: 110, rows: 12 };

/** Preloaded, this stalls the reading of a file after its first chunk, until the file `go` exists. */
const STALL = `
  const fs = require('node:fs');
  const { readSync } = fs;
  const later = setImmediate;
  let hasRead = false;
  fs.readSync = (...args) => {
    const count = readSync(...args);
    hasRead ||= count === 1024 * 1024;
    return count;
  };
  globalThis.setImmediate = (resume, ...args) => {
    const isPromise = resume.name === '' && String(resume).includes('[native code]');
    const poll = () => (fs.existsSync('go') ? resume(...args) : setTimeout(poll, 10));
    return later(hasRead && isPromise ? poll : resume, ...args);
  };`;

t.test('w waits for the whole of a file, with its filter, and Esc cancels', async (t) => {
  const folder = t.testdir({ 'stall.cjs': STALL });
  const line = `seq -f '{"n":%.0f,"pad":"${'x'.repeat(80)}"}' 30000 > in; NODE_OPTIONS="$NODE_OPTIONS -r $STALL" ttable -i in`;
  const viewer = session(t, line, { ...SCREEN, env: { STALL: `${folder}/stall.cjs` } });
  await viewer.shows('row 1/');
  await play(t, viewer, [
    ['wno.csv\r', /reading all rows before writing.*Esc cancels/],
    [KEY.esc, 'cancelled'],
    ['&n > 10\rwall.csv\r', 'reading all rows before writing'],
  ]);
  viewer.type('q');
  viewer.open('go');
  t.equal((await viewer.ended()).status, 0);
  t.equal(linesOf(viewer.file('all.csv')).length, 1 + 29990);
  t.notOk(existsSync(`${viewer.cwd}/no.csv`));
});

t.test('the prompt says when w writes only the rows so far', async (t) => {
  const viewer = session(t, `(echo '{"n":1}'; ${gate('go')}) | ttable -i`, SCREEN);
  await viewer.shows('row 1/1');
  await play(t, viewer, [
    ['w', 'write the rows so far to:'],
    ['a.csv\r', 'wrote 1 row to a.csv; more may come'],
    ['w', 'write the rows so far to:'],
  ]);
  viewer.open('go');
  await viewer.shows('write to:');
});

t.test('w refuses an input under any name', async (t) => {
  const files = `echo '{"n":1}' | tee a.json > b.json; ln a.json hard.csv; ln -s b.json soft.csv`;
  const viewer = session(t, `${files}; ttable -i a.json - < b.json`, SCREEN);
  await viewer.shows('row 1/2');
  for (const name of ['a.json', 'b.json', 'hard.csv', 'soft.csv'])
    await play(t, viewer, [[`w${name}\r`, `cannot write ${name}: it is an input`]]);
  t.strictSame([viewer.file('a.json'), viewer.file('b.json')], ['{"n":1}\n', '{"n":1}\n']);
});

t.test('w in a new window refuses the standard input of the original command', needs('tmux'), async (t) => {
  const cwd = t.testdir({ 'a.json': '{"n":1}\n' });
  const tmux = (...args) => runProgram('tmux', ['-L', `ttable-loss-${process.pid}`, '-f', '/dev/null', ...args]).out;
  tmux('new-session', '-d', '-x', '100', '-y', '20', 'cat');
  t.teardown(() => tmux('kill-server'));
  const env = { TMUX: tmux('display', '-p', '#{socket_path},#{pid},0').trim() };
  t.equal(shell('ttable --open-term --terminal tmux < a.json', '', { cwd, env }).status, 0);
  await until(() => tmux('capture-pane', '-p').includes('row 1/1'));
  tmux('send-keys', 'wa.json', 'Enter');
  t.ok(await until(() => tmux('capture-pane', '-p').includes('it is an input')));
});

t.test('an input that is also the output is refused before anything is written', async (t) => {
  const cwd = t.testdir({ f: '{"n":1}\n', g: '{"n":2}\n', link: t.fixture('symlink', 'f') });
  for (const line of ['ttable f >>f', 'ttable <f >>f', 'ttable -t csv g link >>f']) {
    t.match(shell(line, '', { cwd }), { status: 2, err: /also the output/ }, line);
    t.equal(readFileSync(`${cwd}/f`, 'utf8'), '{"n":1}\n');
  }
  t.equal(shell('ttable f >>g && ttable /dev/null >/dev/null', '', { cwd }).status, 0);
});

t.test('a signal that arrives with the notice of waiting still erases it', async (t) => {
  const signalOnNotice = `
    const signalAfter = (owner, name) => {
      const write = owner[name];
      owner[name] = function (...args) {
        const result = write.apply(this, args);
        if (args.some((arg) => String(arg).includes('waiting for input'))) process.kill(process.pid, 'SIGTERM');
        return result;
      };
    };
    signalAfter(require('node:fs'), 'writeSync');
    signalAfter(require('node:tty').WriteStream.prototype, 'write');`;
  const env = { HOOK: `${t.testdir({ 'hook.cjs': signalOnNotice })}/hook.cjs` };
  const line = `${gate('go')} | { NODE_OPTIONS="$NODE_OPTIONS -r $HOOK" ttable -i; echo $? > go; }`;
  const run = session(t, line, { ...SCREEN, env });
  t.notMatch((await run.ended()).screen, 'waiting for input');
  t.equal(run.file('go'), '143\n');
});
