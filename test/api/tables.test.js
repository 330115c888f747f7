import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { text as collect } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { createTable, renderTable } from 'ttable';
import { cellsOf, ORDERS, range, ttable, until } from '../support/run.js';

const through = (chunks, options) => collect(Readable.from(chunks).pipe(createTable(options)));
const fails = () => {
  throw new Error('boom');
};

t.test('renderTable and createTable give what the command gives', async (t) => {
  const rows = [
    { id: 2, item: '剪定ばさみ', tags: ['a', { b: null }] },
    { id: 10, item: 'Hose\x1b[2J', more: true },
  ];
  const input = rows.map((row) => JSON.stringify(row)).join('\n');
  for (const [flags, options] of [
    [[], {}],
    [['-w', '30', '--border', 'all', '--index'], { maxWidth: 30, border: 'all', index: true }],
    [
      ['--where', 'id > 2', '-c', 'item,id', '--color=always'],
      { where: 'id > 2', select: ['item', 'id'], color: 'always' },
    ],
    [['-s', 'id:desc', '-t', 'json'], { sort: 'id:desc', to: 'json' }],
    [['--summary'], { summary: true }],
    [['-c', 'tags.1', '-t', 'markdown'], { select: ['tags.1'], to: 'markdown' }],
  ]) {
    const { out } = ttable(flags, input, { env: { TERM: process.env.TERM } });
    t.equal(renderTable(rows, options), out, `renderTable ${flags}`);
    t.equal(await through(rows, options), out, 'createTable, of objects');
    t.equal(await through([input], options), out, 'createTable, of text');
  }
});

t.test('createTable reads any input format', async (t) => {
  const expected = [['a'], ['1'], ['2']];
  t.strictSame(cellsOf(await through([tableToIPC(tableFromArrays({ a: Int32Array.of(1, 2) }))])), expected);
  t.strictSame(cellsOf(await through(['a\n1\n', '2\n'], { from: 'csv' })), expected);
  t.equal(await through([gzipSync(readFileSync(ORDERS))]), ttable([ORDERS]).out);
  t.equal(await through([]), '');
});

t.test('JavaScript values print sensibly', async (t) => {
  const loop = { name: 'loop' };
  loop.self = loop;
  const values = [
    [2n ** 64n, '18446744073709551616'],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new Date(Number.NaN), 'Invalid Date'],
    [undefined, ''],
    [null, 'null'],
    [Number.NaN, 'NaN'],
    [-Infinity, '-Infinity'],
    [loop, '{"name":"loop","self":"[Circular]"}'],
    [{ big: 1n, at: new Date(0), nan: Number.NaN }, '{"big":1,"at":"1970-01-01T00:00:00.000Z","nan":"NaN"}'],
    [new Map([['k', new Set([1])]]), '{"k":[1]}'],
    [Uint8Array.of(1, 255), '0x01ff'],
    [Symbol('s'), 'Symbol(s)'],
    [fails, '[Function fails]'],
  ];
  const shown = cellsOf(renderTable(values.map(([value]) => ({ value })))).slice(1);
  t.strictSame(
    shown.flat(),
    values.map(([, text]) => text),
  );
  t.strictSame(cellsOf(renderTable(new Set([[1, 2], 'x']))), [
    ['1', '2', 'value'],
    ['1', '2', ''],
    ['', '', 'x'],
  ]);
  t.strictSame(cellsOf(renderTable(tableFromArrays({ id: BigInt64Array.of(2n ** 53n + 1n) }))), [
    ['id'],
    ['9007199254740993'],
  ]);
  t.equal(renderTable([]), '');
});

t.test('a callback gets the values and rows themselves', async (t) => {
  const rows = [{ at: new Date(5) }, { at: new Date(3) }];
  const seen = [];
  const table = renderTable(rows, {
    where: (row) => seen.push(row),
    sort: [{ key: 'at', order: (a, b) => a.getTime() - b.getTime() }],
    columns: { at: { formatter: (at, index) => `${index}: ${at.getTime()} ms` } },
  });
  t.strictSame(cellsOf(table).flat(), ['at', '0: 3 ms', '1: 5 ms']);
  t.equal(seen[1], rows[1]);
});

t.test('a limit stops an endless iterable', async (t) => {
  function* endless() {
    for (let n = 0; ; n++) yield { n };
  }
  t.strictSame(cellsOf(renderTable(endless(), { rowLimit: 2 })).flat(), ['n', '0', '1']);
});

t.test('a wrong option is named, and so are the column and row of a callback that throws', async (t) => {
  const rows = [{ a: 1 }, { a: 2 }];
  const atSecond = (value) => (value === 2 ? fails() : undefined);
  for (const [options, message] of [
    [{ maxWidht: 3 }, /unknown option maxWidht; did you mean maxWidth/],
    [{ columns: { a: { alignment: 'middle' } } }, /option columns\.a\.alignment: expected one of left, center, right/],
    [{ where: 'a >' }, /option where/],
    [{ select: ['aa'] }, /"aa".*"a"/],
    [{ columns: { a: { formatter: (value) => atSecond(value) ?? '' } } }, /column "a", at row 2, threw: boom/],
    [{ color: 'always', columns: { a: { cellStyle: atSecond } } }, /column "a", at row 2, threw: boom/],
    [{ color: 'always', rowStyle: ({ a }) => atSecond(a) }, /rowStyle, at row 2, threw: boom/],
    [{ footer: fails }, /footer function threw: boom/],
  ]) {
    t.throws(() => renderTable(rows, options), message);
  }
  t.throws(() => renderTable('abc'), /rows: expected an array/);
  t.throws(() => renderTable([Object.defineProperty({}, 'a', { get: fails, enumerable: true })]), /row 1 threw: boom/);
  t.throws(() => createTable({ from: 'xml' }), /option from/);
  await t.rejects(pipeline(rows, createTable({ footer: fails }), collect), /footer function threw: boom/);
});

t.test('createTable warns of a bad record, or fails at it', async (t) => {
  const input = ['{"a":1}\n{"a":oops}\n{"a":3}\n'];
  const table = createTable();
  const warned = once(table, 'warning');
  t.strictSame(cellsOf(await collect(Readable.from(input).pipe(table))).flat(), ['a', '1', '3']);
  t.match((await warned)[0].message, /^input:2: /);

  let before = '';
  const stopping = createTable({ onError: 'stop' }).on('data', (bytes) => {
    before += bytes;
  });
  await t.rejects(pipeline(input, stopping), /input:2: /);
  t.match(before, /│ 1 │\n└/, 'the rows before it come out first');
});

t.test('createTable shows rows as they come, and holds back a writer whose reader is slow', async (t) => {
  let out = '';
  const live = createTable().on('data', (bytes) => {
    out += bytes;
  });
  for (const word of ['one', 'two']) {
    live.write({ word });
    await until(() => out.includes(word));
  }
  live.destroy();

  let made = 0;
  function* rows() {
    for (; made < 1e6; made++) yield { made, text: 'x'.repeat(1000) };
  }
  const stuck = new Writable({ write() {} });
  const run = pipeline(rows(), createTable({ sample: 10 }), stuck);
  let calm = 0;
  let last = -1;
  await until(() => {
    calm = made === last ? calm + 1 : 0;
    last = made;
    return stuck.writableLength > 0 && calm > 10;
  });
  t.ok(made < 50_000, `${made} rows were taken`);
  stuck.destroy();
  await t.rejects(run);
  t.equal(
    cellsOf(
      await through(
        range(30_000, (n) => ({ n })),
        { sample: 'all' },
      ),
    ).length,
    30_001,
  );
});
