import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { program, startTtable, ttable, until } from '../support/run.js';

const START = 1_930_381_200;
const range = (count, item) => Array.from({ length: count }, (_, at) => item(at));
const json = (n, level = 'info') => `{"time":${START + n},"level":"${level}","msg":"m${n}"}\n`;
const iso = (n) => new Date((START + n) * 1000).toISOString();
const lines = (text) => text.trim().split('\n');

function following(t, args) {
  const run = startTtable(t, ['-F', ...args]);
  run.sees = (text) =>
    until(
      () => (run.out + run.err).includes(text),
      () => run.out + run.err,
    );
  return run;
}

t.test('--merge orders rows across formats, zones and compression, to the nanosecond', async (t) => {
  const cwd = t.testdir({
    'a.gz': gzipSync(
      `{"time":${START}000000002,"msg":"two"}\n{"msg":"after two"}\n{"time":${START + 1},"msg":"tie a"}\n`,
    ),
    'b.csv': 'ts,message\n2031-03-04T11:00:00.000000001+02:00,one\n2031-03-04T09:00:00.000000003Z,three\n',
    'c.log': '2031-03-04T09:00:01Z ERROR tie c\n  at frame\n',
  });
  const { out, err } = ttable(['--merge', 'a.gz', 'b.csv', 'c.log', '-c', '_file,_msg', '-t', 'csv'], '', { cwd });
  t.same(lines(out).slice(1), [
    'b.csv,one',
    'a.gz,two',
    'a.gz,after two',
    'b.csv,three',
    'a.gz,tie a',
    'c.log,tie c',
    'c.log,  at frame',
  ]);
  t.equal(err, '');
});

t.test('--merge of many batches equals a stable sort, also when filtered', async (t) => {
  const files = range(3, (file) =>
    range(20_000, (at) => ({
      time: START + Math.floor((at * (file + 2)) / 3),
      level: at % 3 ? 'info' : 'warn',
      id: `${file}-${at}`,
    })),
  );
  const cwd = t.testdir(
    Object.fromEntries(files.map((rows, at) => [at, rows.map((row) => `${JSON.stringify(row)}\n`).join('')])),
  );
  const sorted = files.flat().sort((a, b) => a.time - b.time);
  const ids = (...flags) =>
    lines(ttable(['--merge', '0', '1', '2', '-c', 'id', '-t', 'csv', ...flags], '', { cwd }).out)
      .slice(1)
      .join();
  t.ok(ids() === sorted.map(({ id }) => id).join());
  t.ok(ids('--level', 'warn') === sorted.flatMap(({ id, level }) => (level === 'warn' ? id : [])).join());
});

t.test('what cannot be merged or followed is named', async (t) => {
  const cwd = t.testdir({ a: json(2) + json(1), b: '{"n":1}\n' });
  t.match(ttable(['--merge', 'a', 'b'], '', { cwd }), { status: 2, out: /^$/, err: /b: --merge needs a time.*--role/ });
  t.match(ttable(['--merge', 'a'], '', { cwd }), { status: 0, err: /a: the time goes back/ });
  t.match(ttable(['-F', 'a', '-s', 'time'], '', { cwd }), { status: 2, err: /--sort waits for the end/ });
});

t.test('-F follows several files through half lines, rotation and truncation', async (t) => {
  const dir = t.testdir({ a: json(1) + json(2).slice(0, 20) });
  const run = following(t, [`${dir}/a`, `${dir}/b`, '-c', '_msg']);
  await run.sees('b does not exist');
  await run.sees('m1');
  writeFileSync(`${dir}/b`, `ts,msg\n${iso(3)},m3\n`);
  await run.sees('m3');
  appendFileSync(`${dir}/a`, json(2).slice(20));
  await run.sees('m2');
  renameSync(`${dir}/a`, `${dir}/a.1`);
  appendFileSync(`${dir}/a.1`, json(4));
  writeFileSync(`${dir}/a`, json(5));
  await run.sees('m5');
  writeFileSync(`${dir}/b`, `msg,ts\nm6,${iso(6)}\n`);
  await run.sees('m6');
  run.child.kill('SIGINT');
  await run.sees('└');
  t.same(run.out.match(/m\d/g), ['m1', 'm3', 'm2', 'm4', 'm5', 'm6']);
  t.match(run.err, /a was replaced\n.*b was truncated/);
});

t.test('-F --tail starts at the last matching rows, and skips the middle of a file', async (t) => {
  const rows = range(30_000, (n) => (n === 5000 ? '{"broken\n' : json(n, n % 4000 ? 'info' : 'error')));
  for (const filter of [
    ['--level', 'error'],
    ['--where', 'level == "error"'],
  ]) {
    const file = `${t.testdir()}/a`;
    writeFileSync(file, rows.join(''));
    const run = following(t, [file, '--tail', '1', '-c', 'msg', '-t', 'csv', ...filter]);
    await run.sees('m28000');
    appendFileSync(file, json(30_000) + json(30_001, 'error'));
    await run.sees('m30001');
    t.same([run.out, run.err], ['msg\nm28000\nm30001\n', '']);
  }
});

t.test('-F --merge merges what is there, and then follows', async (t) => {
  const dir = t.testdir({ 'a.gz': gzipSync(json(1) + json(3)), b: `ts,msg\n${iso(2)},m2\n${iso(4)},m4\n` });
  const run = following(t, ['--merge', `${dir}/a.gz`, `${dir}/b`, '--tail', '3', '-c', 'msg', '-t', 'csv']);
  await run.sees('m4');
  appendFileSync(`${dir}/b`, `${iso(5)},m5\n`);
  await run.sees('m5');
  t.equal(run.out, 'msg\nm2\nm3\nm4\nm5\n');
});

t.test('createTable merges and follows files, until it is aborted or destroyed', async (t) => {
  const dir = t.testdir({ a: json(2), b: json(1) });
  const { out, err, status } = program(`
    import { createTable } from 'ttable';
    const options = { files: ${JSON.stringify([`${dir}/a`, `${dir}/b`])}, merge: true, select: ['msg'] };
    for await (const text of createTable(options)) process.stdout.write(text);
    for await (const _ of createTable({ ...options, follow: true })) break;
    const stop = new AbortController();
    for await (const text of createTable({ ...options, follow: true, signal: stop.signal })) {
      process.stdout.write(text);
      if (text.includes('m2')) stop.abort();
    }`);
  t.same([out.match(/m\d|└/g).join(), err, status], ['m1,m2,└,m1,m2,└', '', 0]);
});
