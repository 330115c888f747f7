import { readdirSync } from 'node:fs';
import t from 'tap';
import { cellsOf, linesOf, ndjson, range, startTtable, ttable } from '../../support/run.js';

const SMALL_HEAP = { env: { NODE_OPTIONS: '--max-old-space-size=300' } };

t.test('past a limit, a refusal that names it', async (t) => {
  const keys = range(20_000, (i) => `k${i}`);
  const cases = [
    [`{"a":1}\n{"a":"${'x'.repeat(70e6)}"}`, /stdin:2: .*64 MiB.*--max-record-size/],
    [`a,b\n1,2\n"${'x'.repeat(70e6)}`, /stdin:3: .*--max-record-size/],
    ['x'.repeat(70e6), /--max-record-size/],
    [ndjson(keys.map((key) => ({ [key]: 1 }))), /16384 columns.*--max-columns/],
    [`${keys}\n`, /--max-columns/],
    [`a,b\n1,2\n1${','.repeat(10e6)}\n`, /--max-columns/],
    ['['.repeat(1e6), /1000 levels/],
    ['{"a":'.repeat(1e6), /1000 levels/],
  ];
  for (const [input, err] of cases) t.match(ttable(['-w', '80'], input, SMALL_HEAP), { status: 2, err });
  t.match(ttable(['--max-record-size', '20'], `${'{"a":1}\n'.repeat(9)}{"a":"${'x'.repeat(20)}"}\n`), {
    status: 2,
    err: /stdin:10: .*20 bytes/,
  });
});

t.test('below the limits, everything is shown', async (t) => {
  const wide = Object.fromEntries(range(10_000, (i) => [`k${i}`, i]));
  t.equal(cellsOf(ttable([], ndjson([wide, wide]), SMALL_HEAP).out)[2].at(-1), '9999');
  t.equal(linesOf(ttable([], ndjson([{ a: 'word '.repeat(10e6) }]), SMALL_HEAP).out).length, 50_004);
  t.equal(ttable(['-t', 'ndjson'], `{"a":${'['.repeat(999)}${']'.repeat(999)}}`).status, 0);
});

const counting = (count) => ndjson(range(count, (i) => ({ i: i + 1 })));

t.test('a spilling sort leaves no file, even when it is killed', async (t) => {
  const folder = t.testdir();
  const run = startTtable(t, ['-s', 'i', '--memory', '10K'], { TMPDIR: folder });
  await new Promise((resolve) => run.child.stdin.write(counting(200_000), resolve));
  run.child.kill('SIGKILL');
  await run.status;
  t.same(readdirSync(folder), []);
  t.match(ttable(['-s', 'i', '--memory', '10K'], counting(5000), { env: { TMPDIR: `${folder}/absent` } }), {
    status: 2,
    err: /temporary file/,
  });
});
