import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { tableFromIPC } from 'apache-arrow';
import t from 'tap';
import { linesOf, ttable, VEGA } from '../../support/run.js';

const duckdb = await (await DuckDBInstance.create()).connect();

async function agrees(t, file, table, keys, x) {
  const agg = `count,count(${x}),sum(${x}),mean(${x}),min(${x}),max(${x}),p95(${x}),distinct(${x})`;
  const ours = linesOf(ttable([file, '--group', keys, '--agg', agg, '--sort', keys, '-t', 'ndjson']).out).map((line) =>
    Object.values(JSON.parse(line)),
  );
  const figures = [
    'count(*)',
    `count(${x})`,
    `sum(${x})`,
    `avg(${x})`,
    `min(${x})`,
    `max(${x})`,
    `quantile_disc(${x}, 0.95)`,
    `count(distinct ${x})`,
  ];
  const theirs = (
    await duckdb.runAndReadAll(
      `select ${keys}, ${figures.map((figure) => `${figure}::double`)} from ${table} group by all order by ${keys}`,
    )
  ).getRowsJS();
  const isSame = (a, b) => `${a}` === `${b}` || Math.abs(a - Number(b)) <= 5e-6 * Math.abs(a);
  t.ok(theirs.length > 5);
  t.strictSame(
    ours.map((row, at) => row.map((cell, place) => (isSame(cell, theirs[at]?.[place]) ? theirs[at][place] : cell))),
    theirs,
  );
}

t.test('groups agree with DuckDB', async (t) => {
  await agrees(t, `${VEGA}/cars.json`, `'${VEGA}/cars.json'`, 'Origin,Cylinders', 'Miles_per_Gallon');
  const flights = tableFromIPC(readFileSync(`${VEGA}/flights-200k.arrow`)).toArray();
  const folder = t.testdir({
    'flights.csv': `distance,delay\n${flights.map(({ distance, delay }) => `${distance},${delay}\n`).join('')}`,
  });
  await agrees(t, `${VEGA}/flights-200k.arrow`, `'${folder}/flights.csv'`, 'distance', 'delay');
});
