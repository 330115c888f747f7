import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { holds, render } from '../support/engine.js';
import { linesOf, ndjson, program, range, ttable } from '../support/run.js';

const csv = (input, ...flags) => ttable(['-t', 'csv', ...flags], input);

t.test('sums are exact, in chunks of any size', (t) =>
  holds(
    t,
    200,
    fc.array(fc.oneof(fc.bigInt(-99999n, 99999n), fc.bigInt(-(10n ** 14n), 10n ** 14n), fc.bigInt()), {
      minLength: 1,
      maxLength: 40,
      size: 'max',
    }),
    fc.integer({ min: 1, max: 200 }),
    (cents, size) => {
      const spell = (value) => `${value}`.replace(/\d+/, (digits) => digits.padStart(3, '0').replace(/\d\d$/, '.$&'));
      const { out } = render(
        cents.map((value) => `{"p":${spell(value)}}\n`).join(''),
        { agg: 'sum(p)', to: 'ndjson' },
        size,
      );
      assert.equal(out, `{"sum(p)":${spell(cents.reduce((a, b) => a + b))}}\n`);
    },
  ),
);

t.test('a group is a value, shown as it first came', async (t) => {
  t.equal(csv('n,k\n1.0,a\n1,a\nNA,a\n,a\n01,a\n1.00,a\n', '--group', 'n').out, 'n,count\n1.0,3\nNA,1\n,1\n01,1\n');
  t.equal(csv('n,k\n$5,a\n€5,a\n12E3,a\n12000,a\n', '--group', 'n').out, 'n,count\n$5,1\n€5,1\n12E3,1\n12000,1\n');
  t.equal(csv('{"t":["a","b"]}\n{"t":["b"]}', '--group', 't[]').out, 't[],count\nb,2\na,1\n');
  t.equal(csv('{"u":{"s":"1K"}}\n{"u":{"s":"1024B"}}', '-g', '.u.s').out, 'u.s,count\n1K,2\n');
});

t.test('figures go by meaning, and say what they leave out', async (t) => {
  const input = 'k,size,took\na,1K,90s\na,2M,1m\nb,lots,2h\nb,1K,250ms\n';
  t.has(csv(input, '--group', 'k', '--agg', 'sum(size),max(size),sum(took),median(took)', '-s', 'sum(took):desc'), {
    out: 'k,sum(size),max(size),sum(took),median(took)\nb,1024,1K,7200.25s,250ms\na,2098176,2M,150s,1m\n',
    err: 'ttable: sum(size) leaves out 1 cell of "size", such as "lots"\nttable: max(size) leaves out 1 cell of "size", such as "lots"\n',
  });
});

t.test('an estimate is marked, is close, and sorts as a number', async (t) => {
  const input = ndjson(range(120_000, (i) => ({ k: i % 2, x: (i % 2 ? 9 : 100) * ((i * 7919) % 120_000) })));
  const rows = linesOf(
    csv(input, '--group', 'k', '--agg', 'p95(x),distinct(x)', '-s', 'p95(x)', '--hide-header').out,
  ).map((line) => line.split(','));
  t.match(rows, [
    ['1', /^~/, /^~/],
    ['0', /^~/, /^~/],
  ]);
  t.ok(
    Math.abs(rows[0][1].slice(1) / (9 * 114_000) - 1) < 0.01 && Math.abs(rows[0][2].slice(1) / 60_000 - 1) < 0.03,
    `${rows[0]}`,
  );
});

t.test('--where comes before, and the rest after', async (t) => {
  const input = ndjson([...'abbcccdddd'].map((k, n) => ({ k, n })));
  t.equal(
    csv(input, '--group', 'k', '--where', 'n < 7', '-n', '2', '-c', 'count', '--index').out,
    '#,count\n1,3\n2,2\n',
  );
  t.match(
    ttable(
      ['--group', 'k', '--agg', 'sum(n)', '--color', 'always', '--row-style', 'red if sum(n) > 20', '--bar', 'sum(n)'],
      input,
    ).out,
    /\[31md/,
  );
  t.equal(csv(input, '--agg', 'count', '--where', 'n < 0').out, 'count\n0\n');
  t.match(csv(input, '--group', 'k', '-s', 'n'), { status: 2, err: 'the groups have no column "n", only k, count' });
  t.match(csv(input, '--agg', 'summ(n)'), { status: 2, err: 'did you mean sum?' });
  t.match(csv(input, '--group', 'kk'), { status: 1, err: 'did you mean "k"?' });
});

t.test('past --memory it stops, and names the column', async (t) => {
  const input = ndjson(range(50_000, (id) => ({ id, k: id % 3 })));
  t.match(csv(input, '--group', 'id', '--memory', '1M'), { status: 2, out: /^$/, err: /groups of "id".*--memory/ });
  t.equal(csv(input, '--group', 'k', '--agg', 'sum(id),mean(id)', '--memory', '10K').status, 0);
});

t.test('the library has the same options', async (t) => {
  const { out } = program(`import { renderTable } from 'ttable';
    const rows = [{ k: 'a', n: '1,5' }, { k: 'a', n: '1.000' }];
    process.stdout.write(renderTable(rows, { group: 'k', agg: ['sum(n)'], columns: { n: { type: 'number-comma' } }, to: 'csv' }));`);
  t.equal(out, 'k,sum(n)\na,1001.5\n');
});

t.test('a row limit does not hide the note about cells that a sum leaves out', async (t) => {
  const input = '{"k":1,"x":1}\n{"k":1,"x":"bad"}\n{"k":3,"x":2}\n';
  t.match(ttable(['-g', 'k', '--agg', 'sum(x)', '-n', '1'], input).err, /sum\(x\) leaves out 1 cell/);
});
