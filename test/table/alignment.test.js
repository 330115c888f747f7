import assert from 'node:assert/strict';
import fc from 'fast-check';
import stringWidth from 'string-width';
import t from 'tap';
import { anyText, ndjsonText, safeText } from '../helpers/arbitraries.js';
import { holds, render } from '../helpers/engine.js';
import { cellsOf, linesOf, ndjson } from '../helpers/run.js';

const limit = fc.oneof(fc.integer({ min: 4, max: 120 }), fc.constant('none'));

t.test('every line of a table has one width, within the limit', (t) =>
  holds(
    t,
    800,
    ndjsonText,
    limit,
    fc.constantFrom(undefined, 1, 'all'),
    anyText,
    (input, maxWidth, sample, nullText) => {
      const { out } = render(input, { maxWidth, sample, nullText }, 30);
      assert.doesNotMatch(out.replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
      assert(linesOf(out).every((line) => maxWidth === 'none' || stringWidth(line) <= maxWidth));
      const tables = out.match(/^┌[\s\S]*?┘\n/gm);
      for (const table of tables) assert.equal(new Set(linesOf(table).map((line) => stringWidth(line))).size, 1);
      if (sample === 'all') assert.equal(tables.length, 1);
    },
  ),
);

t.test('the byte painter agrees with padding strings', (t) =>
  holds(t, 300, fc.array(fc.record({ s: safeText, n: fc.integer() }), { minLength: 1 }), (rows) => {
    const lines = [{ s: 's', n: 'n' }, ...rows];
    const spare = (key, line) =>
      ' '.repeat(Math.max(...lines.map((row) => stringWidth(`${row[key]}`))) - stringWidth(`${line[key]}`));
    const expected = lines.map((line) => `│ ${line.s}${spare('s', line)} │ ${spare('n', line)}${line.n} │`);
    assert.deepEqual(
      linesOf(render(ndjson(rows)).out).filter((line) => line.startsWith('│')),
      expected,
    );
  }),
);

t.test('a number is never cut, however narrow the table', (t) =>
  holds(t, 300, fc.array(fc.bigInt(), { minLength: 1 }), limit, (numbers, maxWidth) => {
    const { out } = render(numbers.map((number) => `{"n":${number}}\n`).join(''), { maxWidth, sample: 1 });
    assert.equal(cellsOf(out).flat().join('').replaceAll('n', ''), numbers.join(''));
  }),
);
