import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import t from 'tap';
import { writeParquet } from '../support/duckdb.js';
import { holds, render } from '../support/engine.js';
import { linesOf, range, sharedData, ttable } from '../support/run.js';

const rows = (count, row) => range(count, (at) => `${JSON.stringify(row(at + 1))}\n`).join('');
const folder = t.testdir();

t.test('the first and last rows, a gap, and the types and size of all the rows', async (t) => {
  const input = rows(1200, (id) => ({ id, v: id === 600 ? 'x' : id, ...(id === 700 && { rare: null }) }));
  const shown = linesOf(ttable(['--peek', '--index'], input).out);
  t.strictSame(
    [...shown.slice(0, 5), ...shown.slice(8, 11), ...shown.slice(-3)],
    [
      '┌──────┬────────┬────────────────┬──────┐',
      '│    # │     id │              v │ rare │',
      '│      │ number │ number, string │ null │',
      '├──────┼────────┼────────────────┼──────┤',
      '│    1 │      1 │              1 │      │',
      '│    5 │      5 │              5 │      │',
      '│    … │      … │              … │ …    │',
      '│ 1196 │   1196 │           1196 │      │',
      '├──────┴────────┴────────────────┴──────┤',
      '│ 1,200 rows, 3 columns                 │',
      '└───────────────────────────────────────┘',
    ],
  );
  t.match(ttable(['--peek', '-c', 'id', '--where', 'id > 100', '-t', 'csv'], input), {
    out: 'id\n101\n102\n103\n104\n105\n1196\n1197\n1198\n1199\n1200\n',
    err: 'ttable: these are the first and last 5 of 1,100 rows, 1 column\n',
    status: 0,
  });
  t.match(render('n,word\n,x\n2,\n3,y\n', { peek: true }).out, '│ number, null │ string, null │');
  t.match(render('a,b\n', { peek: true, from: 'csv', inputHeader: true }).out, '0 rows, 2 columns');
});

t.test('there is a gap exactly if rows are left out', (t) =>
  holds(t, 60, fc.integer({ min: 1, max: 25 }), fc.integer({ min: 1, max: 90 }), (count, size) => {
    const { out } = render(
      rows(count, (id) => ({ id })),
      { peek: true },
      size,
    );
    const all = range(count, (at) => `${at + 1}`);
    const cells = [...out.matchAll(/^│ +(\d+|…) │$/gm)].map(([, cell]) => cell);
    assert.deepEqual(cells, count > 10 ? [...all.slice(0, 5), '…', ...all.slice(-5)] : all);
  }),
);

t.test('a column is not called constant on the evidence of ten rows', async (t) => {
  const input = rows(50, (id) => ({
    id,
    kind: id === 20 ? 'b' : 'a',
    text: 'word '.repeat(30) + id,
    more: `${id}`.repeat(40),
  }));
  t.notMatch(render(input, { peek: true, fit: 'auto', maxWidth: 40 }).out, /kind ?=/);
});

/** Overwrites some bytes in the middle of a file, which makes a full read fail. */
function damaged(path) {
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0xff, Math.floor(bytes.length * 0.4), Math.floor(bytes.length * 0.6)));
  return path;
}

const QUERY = `SELECT i::INT AS id, (i / 4)::DECIMAL(9,2) AS price, {n: i::TINYINT} AS o, CASE WHEN i % 2 = 0 THEN ['a', 'b'] END AS l
  FROM (SELECT range % 100 AS i FROM range(20480))`;

t.test('Parquet gives its stored types, and its middle is not read', async (t) => {
  const whole = await writeParquet(`${folder}/whole.parquet`, QUERY, 'ROW_GROUP_SIZE 2048');
  t.strictSame(linesOf(ttable(['--schema', '-t', 'tsv', whole]).out).slice(1), [
    'id\tint32\t20480\t0',
    'price\tdecimal(9,2)\t20480\t0.00',
    'o\tstruct\t20480\t',
    'o.n\tint8\t20480\t0',
    'l\tlist\t20480\t',
    'l[]\tstring\t20480\ta',
  ]);
  t.match(ttable(['--schema', '-t', 'csv', whole, whole]).out, 'o.n,int8,40960,0');
  const flat = `SELECT range AS id, {h: md5(range::TEXT)} AS o FROM range(20480)`;
  const path = damaged(await writeParquet(`${folder}/damaged.parquet`, flat, 'ROW_GROUP_SIZE 2048'));
  t.equal(ttable(['-t', 'csv', path]).status, 2);
  t.match(ttable(['--peek', path]), { out: /int64 │ struct.* 20479 │.*20,480 rows, 2 columns/s, err: '', status: 0 });
  t.match(ttable(['--schema', '-t', 'csv', path]), { out: 'o.h,string,20480,cfcd', status: 0 });
  t.match(ttable(['--tail', '1', '--index', '-c', 'id', '-t', 'csv', path]), { out: '#,id\n20480,20479\n', status: 0 });
});

t.test('only the first and last batches of an Arrow file are read', async (t) => {
  const parts = range(9, (part) => tableFromArrays({ n: Int32Array.from(range(1000, (at) => 1000 * part + at)) }));
  const bytes = Buffer.from(tableToIPC(parts[0].concat(...parts.slice(1)), 'file'));
  const peek = (name, content) => {
    writeFileSync(`${folder}/${name}`, content);
    return ttable(['--peek', `${folder}/${name}`]);
  };
  t.match(peek('twice.arrow', Buffer.concat([bytes, bytes])), { out: /18,000 rows/, status: 0 });
  // A batch whose buffer is said to be longer than its body cannot be decoded.
  const bufferLength = Buffer.from(BigInt64Array.of(4000n).buffer);
  const middle = bytes.lastIndexOf(bufferLength, bytes.indexOf(Buffer.from(Int32Array.of(5000, 5001).buffer)));
  bytes.writeInt32LE(9000, middle);
  t.match(peek('damaged.arrow', bytes), { out: /int32.* 4 │.* … │.* 8995 │.*9,000 rows/s, err: '', status: 0 });
  t.equal(ttable([`${folder}/damaged.arrow`]).status, 2);
});

const [shared, ifShared] = sharedData('.');

t.test('skipping rows changes no result, in any public file', ifShared, async (t) => {
  const files = readdirSync(shared, { recursive: true }).filter((name) =>
    /\.(?:parquet|stream|arrow_file)$/.test(name),
  );
  let compared = 0;
  for (const name of files) {
    const bytes = readFileSync(`${shared}/${name}`);
    const all = bytes.length < 100_000 && !name.includes('large') && render(bytes, { to: 'ndjson' });
    if (!all || all.messages.length > 0) continue;
    const lines = linesOf(all.out);
    const ends = lines.length > 10 ? [...lines.slice(0, 5), ...lines.slice(-5)] : lines;
    assert.deepEqual(linesOf(render(bytes, { to: 'ndjson', peek: true }).out), ends, name);
    assert.deepEqual(linesOf(render(bytes, { to: 'ndjson', tail: 3 }).out), lines.slice(-3), name);
    const counts = (input) => {
      const { out, messages } = render(input, { to: 'json', schema: true });
      assert.deepEqual(messages, [], name);
      return new Map(JSON.parse(out || '[]').map(({ column, count }) => [column, count]));
    };
    const [stored, counted] = [counts(bytes), counts(all.out)];
    for (const [path, count] of counted) assert.equal(stored.get(path) ?? count, count, `${name}: ${path}`);
    compared++;
  }
  t.ok(compared > 50);
});
