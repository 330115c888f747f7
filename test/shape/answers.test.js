// A sort, a filter, a count or a sum rests on evidence from the whole run, or comes with a note.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { chain, TURN } from '#lib/batch/stage';
import { resolveSettings } from '#lib/options/settings';
import { reading, writing } from '#lib/pipeline/pipeline';
import { RunState } from '#lib/pipeline/run-state';
import { collectMessages, holds, render } from '../support/engine.js';
import { linesOf, ndjson, range, ttable } from '../support/run.js';

const csvOf = (values, name = 'v') =>
  `${name},k\n${values.map((value) => `"${value.replaceAll('"', '""')}",x\n`).join('')}`;
const answer = (input, config) => {
  const { out, messages } = render(input, { to: 'tsv', formulaGuard: false, ...config }, 60_000);
  return { rows: linesOf(out).slice(1), notes: messages.join('\n') };
};
const sumOf = (values, name = 'v') => answer(csvOf(values, name), { agg: `sum(${name})` });
const sorted = (values, sort = 'v') => answer(csvOf(values), { sort, select: ['v'] });

t.test('a suffix is a size or a duration only on evidence', async (t) => {
  const sums = [
    [['500g', '250g'], '750'],
    [['5 mi', '2.5 mi'], '7.5'],
    [['5mi', '3mi'], '8'],
    [['100m', '200m'], '300'],
    [['300 K', '4 K'], '304'],
    [['2 t', '1.5 t'], '3.5'],
    [['10k', '1.5k', '200'], '11700'],
    [['10k', '1.5M'], '1510000'],
    [['950K', '1.1B', '3.4M'], '1104350000'],
    [['£1.5m', '£250k'], '1750000'],
    [['2 million', '500'], '2000500'],
    [['1,120.5 sq ft', '80 sq ft'], '1200.5'],
    [['4.0K', '2M'], '2101248'],
    [['512B', '1.5K'], '2048'],
    [['1G', '512M'], '1610612736'],
    [['512m', '1.5g'], '2147483648'],
    [['64Mi', '1Gi'], '1140850688'],
    [['5m', '1h'], '3900s'],
    [['250m', '2'], '2.25'],
    [['5m', '12m'], '1020s', 'AGE'],
    [['250m', '100m'], '0.35', 'cpu'],
    [['12K', '3M'], '3012000', 'followers'],
    [['12K', '3M'], '3158016', 'size'],
  ];
  for (const [values, sum, name] of sums) t.strictSame(sumOf(values, name), { rows: [sum], notes: '' }, `${values}`);
  t.match(sumOf(['12K', '3M']).notes, /12K could be a size or a plain number.*--type v=number|'v=number'/);
  t.strictSame(answer(csvOf(['12K', '3M']), { agg: 'sum(v)', columns: { v: { type: 'number' } } }).rows, ['3012000']);
  t.match(sumOf(['500 g', '2 kg']).notes, 'in g and in kg');
  t.match(sumOf(['8 nM', '2 mM']).notes, 'in nM and in mM');
  t.match(sumOf(['512 kbps', '20 Mbps']).notes, 'in kbps and in Mbps');
});

t.test('columns sort by value, or say that they do not', async (t) => {
  const orders = [
    ["Dec '23", "Jan '24"],
    ['Sep-99', 'Jan-05', 'Mar-31'],
    ['DEC1', 'MARCH1', 'OCT4', 'SEPT2'],
    ['Q4 2023', 'Q1 2024'],
    ['-Inf', '-3', '0.5', 'inf'],
    ['0', '0.25kg', '0.5kg'],
    ['3 High', '12 Main', '40 Elm'],
    ['1/1', '1/2', '2/2'],
  ];
  for (const order of orders) t.strictSame(sorted(order.toReversed()), { rows: order, notes: '' });
  t.match(sorted(['1/2 cup', '1/4 cup']).notes, 'sorted as text, so that 1/2 cup comes before 1/4 cup');
  t.match(sorted(['51-200', '1,001-5,000']).notes, 'sorted as text');
  t.match(sorted(['87', 'absent', '9'], 'v:desc').notes, 'such as "absent", as text (input:3)');
});

t.test('work that waits for the end decides on all the values', async (t) => {
  const zeros = csvOf([...range(120_000, () => '0'), '2h', '5m']);
  t.strictSame(answer(zeros, { agg: 'sum(v),max(v)' }), { rows: ['7500s\t2h'], notes: '' });
  const words = csvOf([...range(120_000, () => 'unknown'), '2G', '900M']);
  t.strictSame(answer(words, { agg: 'max(v)' }).rows, ['2G']);
  const thousands = csvOf([...range(3000, (i) => `${1 + (i % 9)}.${100 + (i % 899)}`), '1.000.000']);
  t.strictSame(answer(thousands, { sort: 'v', rowLimit: 1, where: 'v > 9990', select: ['v'] }).notes, '');
  const days = csvOf([...range(3000, (i) => `01/02/2031 00:${10 + (i % 50)}:${10 + (i % 47)}`), '13/01/2031']);
  t.strictSame(answer(days, { where: 'v < "2031-02-01"', tail: 5, select: ['v'] }), {
    rows: ['13/01/2031'],
    notes: '',
  });
});

t.test('rows that wait go to a temporary file, and without one the answer has a note', async (t) => {
  const padding = 'x'.repeat(400);
  const input = `v,k\n${range(100_000, () => `01/02/2031,${padding}\n`).join('')}13/01/2031,\n`;
  const args = ['-s', 'v', '-n', '1', '-c', 'v', '-t', 'csv'];
  t.has(ttable(args, input), { out: 'v\n13/01/2031\n', err: '', status: 0 });
  t.match(ttable(args, input, { env: { TMPDIR: '/no/such/folder' } }), { err: /stdin:100002.*v=date-dmy/, status: 0 });
});

t.test('a stream names the late value that contradicts its guess, with its line', async (t) => {
  const late = (make, value, where) => answer(csvOf([...range(150_000, make), value]), { where }).notes;
  t.match(
    late((i) => `$${i}.50`, '¥900', 'v > 5'),
    /in \$ and in ¥.*"¥900" \(input:150002\).*--type/,
  );
  t.match(
    late((i) => `${i} kg`, '3 lb', 'v > 5'),
    /in kg and in lb.*"3 lb" \(input:150002\).*--type/,
  );
  t.match(
    late((i) => `${i}`, 'A12', 'v == 5'),
    /"A12" \(input:150002\) is not.*v=text/,
  );
  const change = late(() => `01/02/2031 ${' '.repeat(60)}`, '13/01/2031', 'v > "2031-01-20"');
  t.match(change, /"13\/01\/2031" \(input:150002\) shows that "v" is time, with the day first.*v=date-dmy/);
});

t.test('values that differ in dropped text are never merged', async (t) => {
  const values = ['1K', '1024B', '1K (est)', '~1K', 'none', 'N/A', 'N/A', ''];
  t.strictSame(answer(csvOf(values.filter((value) => value[0] !== '~')), { group: 'v' }).rows, [
    '1K\t2',
    'N/A\t2',
    '1K (est)\t1',
    'none\t1',
    '\t1',
  ]);
  const dates = csvOf(['2031-03-01 (late)', '2031-03-01', '1 Mar 2031']);
  t.strictSame(answer(dates, { agg: 'distinct(v)' }).rows, ['2']);
  t.strictSame(answer(dates, { summary: true, select: ['v'] }).rows[0].split('\t')[7], '2');
  t.strictSame(answer(dates, { where: 'v == "2031-03-01"', select: ['v'] }).rows, ['2031-03-01', '1 Mar 2031']);
  t.strictSame(answer(csvOf(['5 kg', '5 lb', '5.0 kg']), { where: 'v == "5 kg"', select: ['v'] }).rows, [
    '5 kg',
    '5.0 kg',
  ]);
  t.strictSame(answer('a,b\n5,5.0\nnone,N/A\nN/A,N/A\n$5,€5\n', { where: 'a == b' }).rows, ['5\t5.0', 'N/A\tN/A']);
  t.match(answer(csvOf(['5 kg']), { where: 'v > "2 lb"' }), { rows: { length: 0 }, notes: 'could not be compared' });
  t.strictSame(answer(csvOf(['5m', '90m']), { where: 'v > "1h"', select: ['v'] }), { rows: ['90m'], notes: '' });
});

t.test('paths through one list stay paired', async (t) => {
  const orders = ndjson([
    {
      id: 1,
      items: [
        { sku: 'rake', qty: 2, min: 3, size: '1K', parts: [{ n: 1 }, { n: 2 }] },
        { sku: 'hoe', qty: 9, min: 1, size: '1G' },
      ],
    },
    { id: 2, items: [{ sku: 'rake', qty: 5, min: 6, size: '2K', parts: [{ n: 4 }] }, { qty: 1 }] },
  ]);
  const rows = (config) => answer(orders, config).rows;
  t.strictSame(rows({ group: 'items[].sku', agg: 'sum(items[].qty),sum(items[].size),sum(items[].parts[].n)' }), [
    'rake\t7\t3072\t7',
    'hoe\t9\t1073741824\t',
    '\t1\t\t',
  ]);
  t.strictSame(rows({ group: 'items[].sku,items[].qty' }).length, 4);
  const ids = (where) => rows({ where, select: ['id'] });
  t.strictSame(ids('items[].sku == "rake" and items[].qty > 4'), ['2']);
  t.strictSame(ids('items[].qty > items[].min'), ['1']);
  t.strictSame(ids('items[].sku == "rake" and items[].sku == "hoe"'), ['1']);
  t.match(
    answer(orders, { where: 'items[].sku == "hoe"', agg: 'sum(items[].qty)' }).notes,
    'all the items of those rows',
  );
});

t.test('a query that is probably not what was meant says so', async (t) => {
  const rows = ndjson([{ a: 1, tags: ['x'] }, { a: 1, tags: ['y'] }, { a: 2 }]);
  t.match(answer(rows, { where: 'tags == "x"' }).notes, 'as in tags[]');
  t.equal(answer(rows, { where: `tags == '["x"]'` }).notes, '');
  t.match(answer(rows, { group: 'a', agg: 'sum(a)', rowLimit: 1 }).notes, "-s 'sum(a):desc'");
  for (const config of [{ rowLimit: 2 }, { rowLimit: 1, sort: 'a' }, { rowLimit: 1, agg: undefined }])
    t.equal(answer(rows, { group: 'a', agg: 'count', ...config }).notes, '');
  const report = 'Sales area,n,currency\nNorth,1,EUR\nSouth,2,USD\nTotal,3,\n';
  t.match(answer(report, { agg: 'sum(n)' }).notes, /"Total" looks like a total.*\n.*"currency" is EUR and USD/);
  t.equal(answer(report, { agg: 'sum(n)', group: 'currency', where: 'col("Sales area") !~ "(?i)total"' }).notes, '');
});

/** Runs CSV files through the pipeline a line at a time, as if the producer paused after the lines in `pauses`. */
function runFiles(files, config, pauses = []) {
  const { reporter } = collectMessages();
  const settings = resolveSettings(
    { from: 'csv', inputHeader: true, to: 'tsv', ...config },
    { env: {}, isTerminal: false, live: true, oneInput: false, reporter },
  );
  const run = new RunState();
  const stage = chain(reading(settings, run), writing(settings, run));
  const events = files.flatMap((values, at) => [
    { opens: `${at}` },
    ...csvOf(values)
      .split(/(?<=\n)/)
      .map((line) => Buffer.from(line)),
  ]);
  const out = [];
  for (const [at, event] of events.entries()) {
    out.push(...stage.push(event));
    for (let tries = 0; pauses.includes(at) && stage.maxWaitMs !== undefined && tries < 9; tries++)
      out.push(...stage.flushEarly());
  }
  return linesOf(Buffer.concat([...out, ...stage.end()].filter((part) => part !== TURN)).toString()).slice(1);
}

const POOLS = [
  ['yes', 'no', 'maybe', 'N/A', 'No'],
  ['0', '5m', '2h', '90s', '', '-'],
  ['1.200', '3', '1.000.000', '2,5'],
  ['01/02/2031', '02/01/2031', '13/01/2031', '2031-02-01'],
  ['950K', '1.1B', '3.4M', '12', '10k'],
  ['250m', '1', '2G', '500 g'],
  ['3.9', '3.10', '3.1', '3.10.1'],
];

t.test('splitting the input into files, pausing it or shuffling it changes no sum, count or set of groups', (t) =>
  holds(
    t,
    400,
    fc
      .constantFrom(...POOLS)
      .chain((pool) => fc.array(fc.tuple(fc.constantFrom(...pool), fc.nat(99)), { minLength: 2, maxLength: 12 })),
    fc.nat(11),
    fc.array(fc.nat(14), { maxLength: 4 }),
    (rows, split, pauses) => {
      const values = rows.map(([value]) => value);
      const shuffled = rows.toSorted((a, b) => a[1] - b[1]).map(([value]) => value);
      const results = (files, own) => ({
        totals: runFiles(files, { agg: 'count,count(v),sum(v),distinct(v)' }, own),
        groups: runFiles(files, { group: 'v', select: ['count'] }, own),
      });
      const expected = results([values]);
      assert.deepEqual(results([values.slice(0, split), values.slice(split)]), expected);
      assert.deepEqual(results([values], pauses), expected);
      assert.deepEqual(results([shuffled]), expected);
    },
  ),
);
