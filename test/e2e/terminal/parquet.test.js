import { createReadStream, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import t from 'tap';
import { createTable } from 'ttable';
import { writeParquet } from '../../support/duckdb.js';
import { tpick } from '../../support/run.js';
import { session } from '../../support/terminal.js';

const folder = t.testdir();

let files = 0;

const parquet = (query, options) => writeParquet(`${folder}/${files++}.parquet`, query, options);

t.test('tpick, createTable and the viewer read it', async (t) => {
  const path = await parquet(`FROM (VALUES ('sage', 1.50), ('basil', 2.25)) AS herbs(name, price)`);
  t.equal(tpick(['--filter', 'bas'], readFileSync(path)).out, '{"name":"basil","price":2.25}\n');
  const table = createReadStream(path, { highWaterMark: 3 }).pipe(createTable({ to: 'csv', select: ['price'] }));
  t.equal(await text(table), 'price\n1.50\n2.25\n');
  const viewer = session(t, `ttable -i ${path}`, { captures: false });
  await viewer.shows(/basil +│ +2.25/);
  viewer.type('F');
  await viewer.shows('cannot be followed');
});

t.test('Ctrl-C is heard while no row is being shown', async (t) => {
  const endless = await parquet('SELECT 1 AS a FROM range(5000000)');
  const run = session(t, `ttable --summary ${endless} ${endless} ${endless} ${endless} ${endless} ${endless}`, {
    captures: false,
  });
  await run.shows(/\d rows/);
  run.type('\x03');
  t.equal((await run.ended()).status, 130);
});
