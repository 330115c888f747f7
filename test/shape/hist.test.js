import fc from 'fast-check';
import t from 'tap';
import { holds, render } from '../support/engine.js';
import { linesOf, ndjson, range, tpick, ttable } from '../support/run.js';

function hist(values, option, config = {}, chunkSize = Infinity) {
  const input = ndjson(values.map((x) => ({ x })));
  const { out, messages } = render(input, { hist: option, to: 'csv', ...config }, chunkSize);
  return { bins: linesOf(out).slice(1).join(' '), messages };
}

t.test('bins are labelled in the terms of the column', async (t) => {
  for (const [values, option, bins] of [
    [[0.3, 0.1, -0.1, -0.05], 'x=0.1', '-0.1,2 0,0 0.1,1 0.2,0 0.3,1'],
    [[3, 1, 3], 'x', '1,1 2,0 3,2'],
    [[7], 'x', '7,1'],
    [['1KiB', '2.5MiB'], 'x=1M', '0M,1 1M,0 2M,1'],
    [['10ms', '0.5s'], 'x=250ms', '0ms,1 250ms,0 500ms,1'],
    [['2031-01-31', '2031-03-01'], 'x=1mo', '2031-01-01T00:00:00Z,1 2031-02-01T00:00:00Z,0 2031-03-01T00:00:00Z,1'],
    [['2031-01-31', '2031-02-01'], 'x', '2031-01-31T00:00:00Z,1 2031-02-01T00:00:00Z,1'],
    [['2031-03-04T01:00:00+02:00'], 'x=1d', '2031-03-03T00:00:00Z,1'],
    [['1969-12-31T23:59:59.6Z'], 'x=250ms', '1969-12-31T23:59:59.500Z,1'],
    [[1930381259999, 1930381260000], 'x=1m', '2031-03-04T09:00:00Z,1 2031-03-04T09:01:00Z,1'],
  ])
    t.strictSame(hist(values, option), { bins, messages: [] }, `${option} of ${values}`);
  t.equal(hist([1930381201], 'x', { role: { time: 'x' } }).bins, '2031-03-04T09:00:01Z,1');
  t.equal(hist(['1s', '2m'], 'x=1m', { sort: 'x:desc', rowLimit: 2 }).bins, '2m,1 1m,0');
});

t.test('an empty bin has null for its figures', async (t) => {
  const { out } = render('{"x":1}\n{"x":3}\n', { hist: 'x=1', agg: 'count,max(x)', to: 'ndjson' });
  t.equal(linesOf(out)[1], '{"x":2,"count":0,"max(x)":null}');
});

t.test('rows that fit no bin are counted in notes', async (t) => {
  const { err } = ttable(['--hist', 'x=1', '-n', '1'], ndjson([1, 2, null, true, [1]].map((x) => ({ x }))));
  t.match(err, 'leaves out 2 cells of "x", such as "true"');
  t.match(err, 'leaves out 1 row with no value in "x"');
});

t.test('what cannot be binned is refused', async (t) => {
  t.throws(() => hist([1, 1e6], 'x=1'), /more than 100,000 bins.*try x=50000/);
  t.throws(() => hist([1], 'x=1m'), /holds plain numbers/);
  t.throws(() => hist(['2031-01-31'], 'x=5'), /holds times/);
  t.throws(() => hist(['a'], 'x'), /--group counts each value/);
  t.throws(() => hist([1], 'x=-1'), /above zero/);
  t.throws(() => hist([1], 'x', { group: 'x' }), /both name "x"/);
});

t.test('tpick chooses among bins', async (t) => {
  t.equal(tpick(['--hist', 'x=5', '--filter', '10'], '{"x":1}\n{"x":12}\n').out, '{"x":10,"count":1}\n');
});

t.test('a chosen width gives about 20 bins', async (t) => {
  t.equal(
    hist(
      range(1000, (x) => x),
      'x',
    ).bins,
    range(20, (bin) => `${50 * bin},50`).join(' '),
  );
});

t.test('a chosen width and its figures do not depend on the order of the rows', (t) => {
  const writers = [
    (count) => count / 1000,
    (count) => `${count}KiB`,
    (count) => `${count}ms`,
    (count) => new Date(1000 * count).toISOString(),
  ];
  const count = fc.tuple(fc.nat(40), fc.constantFrom(1, 60, 1000, 3600, 86_400, 86_400 * 50)).map(([a, b]) => a * b);
  holds(t, 100, fc.constantFrom(...writers), fc.array(count, { minLength: 1 }), (write, counts) => {
    const config = { agg: 'count,max(x),median(x),distinct(x)' };
    const whole = hist(counts.map(write), 'x', config).bins;
    const ascending = counts.toSorted((a, b) => a - b).map(write);
    return [ascending, ascending.toReversed()].every((values) => hist(values, 'x', config, 8).bins === whole);
  });
});
