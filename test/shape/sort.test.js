import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { holds, render } from '../support/engine.js';
import { linesOf, ndjson, range } from '../support/run.js';

const sorted = (values, sort = 'v') =>
  linesOf(render(values.map((value) => `{"v":${value}}\n`).join(''), { sort, to: 'ndjson' }).out).map((line) =>
    line.slice(5, -1),
  );

t.test('orders', async (t) => {
  const orders = [
    [
      '-1e400',
      '-9007199254740993',
      '-9007199254740992',
      '-1.5',
      '0',
      '1e-400',
      '0.1',
      '0.10000000000000000001',
      '2',
      '1e1',
      '9007199254740992',
      '9007199254740993',
      '1e400',
    ],
    ['', 'a', 'a2', 'a10', 'b', 'B', 'e', 'é', 'f', 'v1.9', 'v1.10', '漢'].map((text) => `"${text}"`),
    ['"10:00:00.25Z"', '"10:00:00.5Z"', '"10:00:01.1Z"'],
    ['false', 'true', '3', '"x"', '[1]'],
  ];
  for (const order of orders) {
    t.strictSame(sorted(['null', ...order.toReversed()]), [...order, 'null']);
    t.strictSame(sorted(['null', ...order], 'v:desc'), [...order.toReversed(), 'null']);
  }
});

t.test('integers of any size sort by value', (t) =>
  holds(
    t,
    300,
    fc.array(
      fc.oneof(
        fc.bigInt(),
        fc.bigInt(-9n, 9n).map((step) => 10n ** 18n + step),
      ),
    ),
    (numbers) => {
      assert.deepEqual(sorted(numbers), numbers.toSorted((a, b) => (a < b ? -1 : 1)).map(String));
    },
  ),
);

t.test('in memory, spilled or under a limit, it is one stable sort', (t) =>
  holds(
    t,
    20,
    fc.integer({ min: 0, max: 12_000 }),
    fc.constantFrom(20_000, 1e9),
    fc.constantFrom(7, 3000, Infinity),
    (count, memory, rowLimit) => {
      const rows = range(count, (i) => ({ i, a: (i * 7919) % 13, b: (i * 104_729) % 50 }));
      const expected = rows.toSorted((x, y) => x.a - y.a || y.b - x.b).slice(2, 2 + rowLimit);
      assert.equal(
        render(ndjson(rows), { sort: 'a,b:desc', memory, rowOffset: 2, rowLimit, to: 'ndjson' }, 9000).out,
        ndjson(expected),
      );
    },
  ),
);
