import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { rowsOfQuery } from '../../support/duckdb.js';
import { render } from '../../support/engine.js';
import { linesOf } from '../../support/run.js';

const OPTIONS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Math.ceil(40 * Number(process.env.FUZZ_RUNS ?? 1)),
  includeErrorInReport: true,
};
const PLACES = 6;

/** Writes a count of millionths as a decimal without trailing zeros. */
function decimal(millionths) {
  const digits = `${millionths < 0n ? -millionths : millionths}`.padStart(PLACES + 1, '0');
  return `${millionths < 0n ? '-' : ''}${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`.replace(/\.?0*$/, '');
}

const tables = fc.record({
  width: fc.constantFrom(1000n, 70_000n, 100_000n, 250_000n, 1_000_000n, 3_000_000n, 100_000_000n),
  isStated: fc.boolean(),
  firstBin: fc.constantFrom(0n, 0n, 10n ** 9n, -(10n ** 18n)),
  rows: fc.array(
    fc.record({
      bin: fc.bigInt(-15n, 15n),
      offset: fc.constantFrom(0n, 0n, 1n, -1n, 500n),
      key: fc.constantFrom('a', 'b'),
      amount: fc.bigInt(-9_000_000n, 9_000_000n),
    }),
    { minLength: 1, maxLength: 30, size: 'max' },
  ),
});

async function agrees({ width, isStated, firstBin, rows }) {
  const cells = rows.map(({ bin, offset, key, amount }) => [(firstBin + bin) * width + offset, key, amount]);
  const input = cells.map(([x, key, y]) => `{"x":${decimal(x)},"k":"${key}","y":${decimal(y)}}\n`).join('');
  const config = { group: 'k', agg: 'count,sum(y),min(y),median(y),distinct(y)', sort: 'x,k', to: 'csv' };
  const { out } = render(input, { ...config, hist: isStated ? `x=${decimal(width)}` : 'x' }, 100);
  const ours = linesOf(out)
    .slice(1)
    .map((line) =>
      line.split(',').map((cell, at) => (at === 3 ? cell.replace(/(\.\d*?)0+$/, '$1').replace(/\.$/, '') : cell)),
    );
  const starts = [...new Set(ours.map(([start]) => start))];
  const step = isStated ? width : starts.length > 1 ? `(${asMillionths(starts[1])} - ${asMillionths(starts[0])})` : 1;
  const theirs = await rowsOfQuery(`
    WITH cells(x, k, y) AS (VALUES ${cells.map(([x, key, y]) => `('${x}'::HUGEINT, '${key}', ${y})`)}),
      binned AS (SELECT x - (x % ${step} + ${step}) % ${step} AS start, k, y FROM cells),
      bins AS (SELECT (SELECT min(start) FROM binned) + n::HUGEINT * ${step} AS start FROM range(40) AS numbers(n))
    SELECT start, k, count(y), sum(y), min(y), quantile_disc(y, 0.5), count(DISTINCT y)
    FROM bins CROSS JOIN (SELECT DISTINCT k FROM cells) LEFT JOIN binned USING (start, k)
    WHERE start <= (SELECT max(start) FROM binned) GROUP BY ALL ORDER BY start, k`);
  const text = (value) => (value === null ? '' : decimal(BigInt(value)));
  assert.deepEqual(
    ours,
    theirs.map(([start, key, count, sum, min, median, distinct]) => [
      text(start),
      key,
      `${count}`,
      ...[sum, min, median].map(text),
      `${distinct}`,
    ]),
  );
}

function asMillionths(text) {
  return `('${text}'::DECIMAL(30, ${PLACES}) * 1000000)::HUGEINT`;
}

t.test('bins of decimals, with a stated or a chosen width, agree with DuckDB', async (t) => {
  await t.resolves(fc.assert(fc.asyncProperty(tables, agrees), OPTIONS));
});
