import { readdirSync, readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { tableFromIPC } from 'apache-arrow';
import t from 'tap';
import { ALL_TYPES, assertAgrees, writeParquet } from '../../support/duckdb.js';
import { read } from '../../support/engine.js';
import { linesOf, sharedData, ttable, VEGA } from '../../support/run.js';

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

const folder = t.testdir();

let files = 0;

const parquet = (query, options) => writeParquet(`${folder}/${files++}.parquet`, query, options);

t.test('values agree with DuckDB, in each codec and both generations of encodings', async (t) => {
  for (const codec of ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw']) {
    for (const version of ['V1', 'V2']) {
      const rows = codec === 'snappy' ? 2900 : 150;
      const path = await parquet(ALL_TYPES(rows), `CODEC ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE 2048`);
      t.equal(await assertAgrees(path), rows, `${codec} ${version}`);
    }
  }
});

const [testing, withTesting] = sharedData('parquet-testing');

t.test('values agree with DuckDB on the public files', withTesting, async (t) => {
  const unreadByDuckDb = ['byte_stream_split_extended.gzip.parquet', 'map_no_value.parquet'];
  for (const name of readdirSync(testing).filter((file) => file.endsWith('.parquet') && !unreadByDuckDb.includes(file)))
    await t.resolves(assertAgrees(`${testing}/${name}`), name);

  const [split, maps] = unreadByDuckDb.map((name) => read(readFileSync(`${testing}/${name}`)).records);
  const columnsOf = (suffix) =>
    split.map((row) => Object.entries(row).flatMap(([name, cell]) => (name.endsWith(suffix) ? cell : [])));
  t.strictSame(columnsOf('_byte_stream_split'), columnsOf('_plain'), 'each split column has a plain twin');
  t.strictSame([split.length, columnsOf('_plain')[0].length], [200, 7]);
  t.strictSame(maps[0], { my_map: '{"1":null,"2":null,"3":null}', my_map_no_v: '[1,2,3]', my_list: '[1,2,3]' });

  for (const name of readdirSync(testing).filter((file) => file.endsWith('.parquet'))) {
    const bytes = readFileSync(`${testing}/${name}`);
    t.equal(read(Buffer.concat([bytes, bytes])).rows.length, 2 * read(bytes).rows.length, `${name} twice`);
  }

  const checked = readFileSync(`${testing}/datapage_v1-uncompressed-checksum.parquet`);
  checked[100] ^= 1;
  t.match(read(checked).messages, [/damaged: in column "a", a page's checksum does not match/]);
});
