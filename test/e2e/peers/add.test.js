import assert from 'node:assert/strict';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import t from 'tap';
import { render } from '../../support/engine.js';
import { linesOf } from '../../support/run.js';

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

const decimal = fc
  .tuple(fc.oneof(fc.bigInt(-999n, 999n), fc.bigInt(-(10n ** 13n), 10n ** 13n)), fc.integer({ min: 0, max: 5 }))
  .map(([units, places]) => {
    const digits = `${units < 0n ? -units : units}`.padStart(places + 1, '0');
    return (units < 0n ? '-' : '') + (places ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
  });
const word = fc.string({ unit: fc.constantFrom('a', 'B', 'é', '日', ' ', '/'), maxLength: 6 });
const table = fc.array(fc.tuple(fc.option(decimal), fc.option(decimal), fc.option(word)), {
  minLength: 1,
  maxLength: 8,
});

/** Each expression, and its SQL if that differs. */
const NUMBERS = [
  ['a + b'],
  ['a - b'],
  ['a * b'],
  ['round(a, 2)'],
  ['floor(a)'],
  ['ceil(b)'],
  ['abs(a)'],
  ['a ?? b', 'coalesce(a, b)'],
  ['if(a > b, a, b)'],
  ['len(s)'],
];
const TEXTS = [['lower(s)'], ['upper(s)'], ['trim(s)'], [`replace(s, '/', '--')`], [`contains(s, 'a')`]];
const EXPRESSIONS = [...NUMBERS, ...TEXTS, ['a / b', 'a::DOUBLE / nullif(b, 0)::DOUBLE']];

const withoutTrailingZeros = (text) => text?.replace(/(\.\d*?)0*$/, '$1').replace(/\.$/, '') ?? null;

async function agrees(rows) {
  const input = rows.map(([a, b, s]) => `{"a":${a},"b":${b},"s":${JSON.stringify(s)}}\n`).join('');
  const add = EXPRESSIONS.map(([expression], at) => `x${at} = text(${expression})`);
  const ours = linesOf(render(input, { add, exclude: ['a', 'b', 's'], to: 'ndjson' }).out);
  const values = rows.map(([a, b, s], id) => `(${id}, ${[a, b, s].map((x) => (x === null ? 'NULL' : `'${x}'`))})`);
  const theirs = await duckdb.runAndReadAll(`SELECT ${EXPRESSIONS.map((forms) => `(${forms.at(-1)})::TEXT`)}
    FROM (SELECT id, a::DECIMAL(19, 5) AS a, b::DECIMAL(19, 5) AS b, s::TEXT AS s FROM (VALUES ${values}) AS t(id, a, b, s))
    ORDER BY id`);
  for (const [row, expected] of theirs.getRowsJS().entries()) {
    const actual = Object.values(JSON.parse(ours[row]));
    const comparable = (cells) =>
      cells.slice(0, -1).map((cell, at) => (at < NUMBERS.length ? withoutTrailingZeros(cell) : cell));
    assert.deepEqual(comparable(actual), comparable(expected));
    // DuckDB divides in doubles, so the quotients agree to within half of the 15th digit.
    const [quotient, theirQuotient] = [actual.at(-1), expected.at(-1)];
    assert.equal(quotient === null, theirQuotient === null);
    assert.ok(Math.abs(quotient - theirQuotient) <= 6e-15 * Math.abs(theirQuotient), `${quotient} ${theirQuotient}`);
  }
}

t.test('--add gives the values that DuckDB computes in decimals', (t) =>
  t.resolves(
    fc.assert(fc.asyncProperty(table, agrees), {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Math.ceil(60 * Number(process.env.FUZZ_RUNS ?? 1)),
    }),
  ),
);
