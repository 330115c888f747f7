// Input that could make a run hang or blow up. Each command runs under a cap on time, and where it matters on memory.
import fc from 'fast-check';
import t from 'tap';
import { linesOf, ndjson, program, range, startTtable, tpick, ttable, until } from '../../support/run.js';

const CAP = { timeout: 15_000 };
const EVIL = String.raw`^(\w+\s?)+$`;
const TEXT = `${'word '.repeat(4)}${'a'.repeat(59)}!`;
const ROW = ndjson([{ m: TEXT }]);

t.test('a regular expression that backtracks without end is stopped, and named', async (t) => {
  const stopped = ({ err, status }) => [status, err.includes(EVIL) && err.includes('takes too long')];
  for (const flags of [
    ['--where', `m =~ "(?i)${EVIL}"`],
    ['--color', 'always', '--row-style', `red if m !~ "${EVIL}"`],
    ['--key', 'm', '--where', `m =~ "${EVIL}"`],
  ])
    t.strictSame(stopped(ttable(flags, ROW, CAP)), [2, true], flags.join(' '));
  t.strictSame(stopped(tpick(['-d', EVIL, '-n', '2', '-f', 'a'], `${TEXT}\n`, CAP)), [2, true], 'tpick --delimiter');
  const source = `import { renderTable } from 'ttable';
    try { renderTable([${ROW}], { where: ${JSON.stringify(`m =~ "${EVIL}"`)} }); } catch (error) { console.log(error.message); }`;
  t.match(program(source, {}, CAP).out, 'takes too long');
});

t.test('Ctrl-C ends a run whose regular expression is slow on every row', async (t) => {
  const run = startTtable(t, ['--where', `m =~ "${EVIL}"`, '-t', 'ndjson']);
  run.write(ndjson([{ m: 'first' }]));
  await until(() => run.out.includes('first'));
  run.write(ndjson(range(200_000, () => ({ m: `${'a'.repeat(15)}!` }))));
  run.child.kill('SIGINT');
  t.ok([130, 'SIGINT'].includes(await run.status));
});

t.test('keys that are data stop a table, and the message names the ways out', async (t) => {
  const records = ndjson(range(16_000, (i) => ({ [`k${i}`]: i })));
  const wrapped = JSON.stringify(Object.fromEntries(range(20_000, (i) => [`id${i}`, { name: 'n', [`k${i}`]: i }])));
  for (const [flags, input] of [
    [[], records],
    [['-t', 'csv'], records],
    [['--sample', '1'], records],
    [['--unwrap'], wrapped],
  ]) {
    const { bytes, err, status } = ttable(flags, input, CAP);
    t.match({ err, status }, { err: /-t records or -t ndjson.* -c\n$/, status: 2 }, flags.join(' '));
    t.ok(bytes.length < 50e6);
  }
  t.has(ttable(['-t', 'ndjson'], records, CAP), { out: records, status: 0 });
  t.has(ttable(['-c', 'k1', '-n', '2', '-t', 'csv'], records, CAP), { out: 'k1\n""\n1\n', status: 0 });
});

t.test('wide data still works', async (t) => {
  const dense = ndjson(range(20, () => Object.fromEntries(range(10_000, (i) => [`c${i}`, i]))));
  const sparse = ndjson(range(12_000, (i) => ({ [`key${Math.floor(i / 24)}`]: 1 })));
  for (const input of [dense, sparse])
    t.has(ttable(['--sample', 'all', '-t', 'csv'], input, CAP), { err: '', status: 0 });
});

t.test('--key keeps to --memory', async (t) => {
  const input = ndjson(range(300_000, (i) => ({ id: i % 250_000, n: i })));
  const env = { NODE_OPTIONS: '--max-old-space-size=48' };
  const { out, status } = ttable(['--key', 'id', '--memory', '8M', '-t', 'csv'], input, { env, timeout: 60_000 });
  const lines = linesOf(out);
  t.strictSame([status, lines.length, lines[1], lines.at(-1)], [0, 250_001, '0,250000', '249999,249999']);
});

t.test('--key gives the same rows whether or not they fit in memory', async (t) => {
  const record = fc.record(
    { id: fc.constantFrom(1, '1', 'a', 'A', '01', null), n: fc.nat(9), x: fc.nat(1) },
    { requiredKeys: ['n'] },
  );
  const input = ndjson(fc.sample(record, { seed: 1, numRuns: 30_000 }));
  for (const flags of [[], ['--where', 'n > 4', '-s', 'n:desc', '-n', '50'], ['-g', 'n']]) {
    const outputIn = (memory) => ttable(['--key', 'id', '--memory', memory, '-t', 'ndjson', ...flags], input).out;
    t.ok(outputIn('200K') === outputIn('1G'), flags.join(' '));
  }
});
