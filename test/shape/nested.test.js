import t from 'tap';
import { renderTable } from 'ttable';
import { render } from '../support/engine.js';
import { linesOf, ndjson, range, ttable } from '../support/run.js';

/** Returns the records that come out, and fails on any message. */
function shaped(rows, config) {
  const { out, messages } = render(typeof rows === 'string' ? rows : ndjson(rows), { ...config, to: 'ndjson' });
  if (messages.length > 0) throw new Error(messages.join('\n'));
  return linesOf(out).map((line) => JSON.parse(line));
}

const valuesAt = (path, ...cells) =>
  shaped(
    cells.map((a) => ({ a })),
    { select: [path] },
  ).map((row) => row[path]);

t.test('--explode puts each item in the place of its list', async (t) => {
  const exploded = (explode, ...cells) =>
    shaped(
      cells.map((a, id) => ({ id, a })),
      { explode },
    ).map(({ a }) => a);
  t.strictSame(exploded('a[]', [1, [2]], [], null, undefined, 'x', { b: 1 }, '[3]'), [
    1,
    [2],
    null,
    null,
    null,
    'x',
    { b: 1 },
    3,
  ]);
  t.strictSame(exploded(['a', 'a'], [[1, 2], [3]]), [1, 2, 3]);
  t.strictSame(exploded('a.b', { b: [1, 2], c: 'é' }, { b: '[3]' }, { b: [] }), [
    { b: 1, c: 'é' },
    { b: 2, c: 'é' },
    { b: 3 },
    { b: null },
  ]);
  t.strictSame(exploded('a[].b', [{ b: [1, 2] }, { b: [3] }]), [{ b: 1 }, { b: 2 }, { b: 3 }]);
  t.strictSame(exploded('a.b', '{"b":[1,2]}'), ['{"b":1}', '{"b":2}']);
  t.equal(
    render('{"id":1}\n{"id":2,"a":[5]}\n', { explode: 'a', to: 'ndjson' }, 9).out.trim(),
    '{"id":1,"a":null}\n{"id":2,"a":5}',
  );
  t.strictSame(shaped([{ a: range(20_000, (i) => i) }], { explode: 'a', agg: 'count,max(a)' }), [
    { count: 20_000, 'max(a)': 19_999 },
  ]);
  t.match(ttable(['--explode', 'itms'], '{"items":[1]}').err, 'no column is named "itms"; did you mean "items"?');
});

t.test('callbacks see the item', async (t) => {
  const where = ({ a }) => a.n > 1;
  t.strictSame(shaped([{ a: [{ n: 1 }, { n: 2 }] }], { explode: 'a', where }), [{ a: { n: 2 } }]);
  const [day, seen] = [new Date(0), []];
  renderTable([{ a: [day, 2], b: { c: [3] } }, {}], { explode: ['a', 'b.c'], where: (row) => seen.push(row) });
  t.strictSame(seen, [{ a: day, b: { c: 3 } }, { a: 2, b: { c: 3 } }, { a: null }]);
});

t.test('a path enters strings of JSON at any depth', async (t) => {
  const inner = { b: JSON.stringify({ c: JSON.stringify({ d: 1 }) }) };
  for (const count of [1, 2000]) {
    const cells = range(count, (i) => (i % 2 ? { b: { c: { d: 1 } } } : inner));
    t.strictSame(valuesAt('a.b.c.d', ...cells), Array(count).fill(1));
  }
  t.strictSame(valuesAt('a.b[].c', { b: ' [{"c":1},{"c":2}]' }, { b: '[broken' }), [[1, 2], undefined]);
  t.strictSame(valuesAt('a[].c', [{ c: 1 }, '{"c":2}']), [[1]], 'but not where it finds something without');
});

t.test('a path enters a list of pairs by name', async (t) => {
  const spellings = [
    'Key Value',
    'key value',
    'Name Value',
    'name value',
    'TagKey TagValue',
    'ParameterKey ParameterValue',
  ];
  const lists = spellings.map((keys) => keys.split(' ')).map(([name, value]) => [{ [value]: 1, [name]: 'x.y' }]);
  t.strictSame(valuesAt('a.x.y', ...lists, [['x.y', 1]], [['x', { y: 1 }]]), Array(8).fill(1));
  t.strictSame(
    valuesAt(
      'a.host',
      [
        ['HOST', 1],
        ['host', 2],
      ],
      [['Host', 3]],
      [{ Key: 'Host', Value: 4 }],
    ),
    [2, 3, undefined],
  );
  t.strictSame(valuesAt('a.0', [['0', 1]]), [['0', 1]]);
});

t.test('--exclude reaches as far', async (t) => {
  const row = {
    h: [
      ['Cookie', 1],
      ['Host', 2],
    ],
    log: '{"key":1,"n":2}',
    a: { b: '{"key":1}' },
  };
  t.strictSame(shaped([row], { exclude: ['h.cookie', 'log.key', 'a.b.key'] }), [
    { h: [['Host', 2]], log: '{"n":2}', a: { b: '{}' } },
  ]);
});

t.test('an object with one scalar member compares and sorts as that scalar', async (t) => {
  const [nine, many, text] = [{ x: { N: '9' } }, { x: { N: '120' } }, { x: { S: '9' } }];
  t.strictSame(shaped([many, nine], { sort: 'x' }), [nine, many]);
  for (const where of ['x > 10', 'x == 120', 'x == "120"', `x == '{"N":"120"}'`, 'x * 2 > 100'])
    t.strictSame(shaped([many, nine], { where }), [many], where);
  t.equal(shaped([nine, text, nine], { group: 'x' }).length, 2);
  t.strictSame(shaped([nine, text], { agg: 'distinct(x),sum(x)' }), [{ 'distinct(x)': 2, 'sum(x)': 18 }]);
  t.equal(shaped([{ x: { a: null } }], { where: 'x != null' }).length, 1);
  const dates = [{ x: { $date: { $numberLong: '1830381201000' } } }, { x: { $date: '2031-03-04T09:00:00Z' } }];
  t.strictSame(shaped(dates.toReversed(), { sort: 'x' }), dates);
  t.strictSame(shaped(dates, { where: 'x < "2030-01-01"' }), [dates[0]]);
});
