import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { tableFromArrays, tableFromJSON, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { createTable, renderTable } from 'ttable';
import { cellsOf, ndjson, program, range, until } from '../support/run.js';

async function written(options, chunks) {
  const table = createTable({ sample: 'all', ...options });
  const output = text(table);
  for (const chunk of chunks) await new Promise((resolve) => table.write(chunk, resolve));
  table.end();
  return output;
}

t.test('a buffer or an object may be used again after the write callback', async (t) => {
  function* buffers() {
    const buffer = Buffer.alloc(8);
    for (const n of [1, 2, 3]) yield buffer.fill(`{"n":${n}}\n`);
  }
  t.strictSame(cellsOf(await written({}, buffers())).flat(), ['n', '1', '2', '3']);

  function* rows() {
    const row = { n: 0, o: { list: [] }, at: new Date(0) };
    for (row.n of [1, 2, 3]) {
      row.o.list.push(row.n);
      row.at.setTime(row.n);
      yield row;
    }
  }
  t.strictSame(cellsOf(await written({ exclude: ['at'] }, rows()))[2], ['2', '{"list":[1,2]}']);
  const options = {
    where: ({ n }) => n < 3,
    columns: { o: { formatter: ({ list }) => list.join('+') }, at: { formatter: (at) => `${at.getTime()} ms` } },
  };
  t.strictSame(cellsOf(await written(options, rows())).slice(1), [
    ['1', '1', '1 ms'],
    ['2', '1+2', '2 ms'],
  ]);
});

t.test('a callback gets the very object that has not been changed', async (t) => {
  class Account {
    #owner = 'me';
    id = 1;
    get owner() {
      return this.#owner;
    }
  }
  const rows = [new Account(), { id: 2 }];
  t.strictSame(cellsOf(await written({ where: (row) => row === rows[0] && row.owner === 'me' }, rows)), [
    ['id'],
    ['1'],
  ]);
});

t.test('a formatter is asked about every row, however the input is cut', async (t) => {
  const lines = [{ a: 1 }, { a: 2, b: 'x' }, { a: 3 }, { a: 4, b: 'y' }, { a: 5 }].map((row) => ndjson([row]));
  const columns = { b: { formatter: (value, rowIndex) => value ?? `nothing at ${rowIndex}` } };
  async function paused(to) {
    const table = createTable({ columns, to, sample: 'all' });
    const output = text(table);
    for (const line of lines) {
      table.write(line);
      await until(async () => (await new Promise(setImmediate)) ?? table.writableLength === 0);
    }
    table.end();
    return output;
  }
  for (const to of ['table', 'records', 'markdown', 'csv'])
    t.equal(await paused(to), await written({ columns, to }, [lines.join('')]), to);
  const long = [...range(9000, (a) => ({ a })), { a: 0, b: 'x' }, ...range(9000, (a) => ({ a }))];
  const cells = cellsOf(await written({ columns }, [ndjson(long)]));
  t.strictSame([cells[1][1], cells.at(-1)[1]], ['nothing at 0', 'nothing at 18000']);
});

t.test('integers inside nested values reach callbacks whole', async (t) => {
  const seen = [];
  const where = (row) => seen.push(row);
  await written({ where }, [
    '{"o":{"id":9007199254740993,"l":[-12345678901234567890,1234567890123456,0.1234567890123456],"s":"\\" 9007199254740993"}}',
  ]);
  assert.deepEqual(seen[0].o, {
    id: 9007199254740993n,
    l: [-12345678901234567890n, 1234567890123456, 0.1234567890123456],
    s: '" 9007199254740993',
  });
  t.equal(typeof seen[0].o.id, 'bigint');
});

t.test('a destroyed stream gives back its temporary file', { skip: !existsSync('/proc/self/fd') }, async (t) => {
  const isTemporary = (name) =>
    existsSync(`/proc/self/fd/${name}`) && /ttable-.*deleted/.test(readlinkSync(`/proc/self/fd/${name}`));
  const open = () => readdirSync('/proc/self/fd').filter(isTemporary).length;
  const rows = ndjson(range(12_000, (n) => ({ n, text: 'x'.repeat(1000) })));
  const arrow = tableToIPC(tableFromArrays({ n: new Float64Array(1000) }), 'file');
  const unlisted = Buffer.concat([arrow.subarray(0, 8), Buffer.alloc(2_000_000, 1)]);
  for (const [name, options, input, ends] of [
    ['while it measures', { sample: 'all' }, rows, false],
    ['while it prints', { sample: 'all' }, rows, true],
    ['while it sorts', { sort: 'n:desc', memory: 100_000 }, rows, false],
    ['while it waits for a footer', {}, unlisted, false],
  ]) {
    const table = createTable(options);
    table[ends ? 'end' : 'write'](input);
    await until(
      () => open() > 0,
      () => name,
    );
    if (ends) await once(table, 'readable');
    table.destroy();
    t.ok(
      await until(
        () => open() === 0,
        () => name,
      ),
      name,
    );
  }
});

t.test('an Arrow table has the values that its bytes have, and callbacks get its own', async (t) => {
  const rows = range(20, (n) => ({
    n: BigInt(n),
    at: new Date(n),
    ok: n % 3 ? n % 2 === 0 : null,
    s: `語${n}`,
    l: [n, null],
    o: n % 4 ? { x: n / 2 } : null,
  }));
  const table = tableFromJSON(rows).assign(tableFromArrays({ f: new Float32Array(20).fill(0.1) }));
  t.strictSame(cellsOf(renderTable(table))[6], [
    '5',
    '1970-01-01T00:00:00.005',
    '語5',
    '[5,null]',
    'false',
    '{"x":2.5}',
    '0.1',
  ]);
  const whole = cellsOf(await written({}, [tableToIPC(table)]));
  t.strictSame(cellsOf(renderTable(table.slice(3, 14))).slice(1), whole.slice(4, 15));
  const options = { select: ['n'], where: (row) => row.n === 7n, columns: { n: { formatter: (n) => `${n * 2n}` } } };
  t.strictSame(cellsOf(renderTable(table, options)), [['n'], ['14']]);
});

t.test('createTable refuses a row after bytes', async (t) => {
  const source = `import { createTable } from 'ttable';
    const table = createTable().on('error', ({ message }) => console.log(message)); table.write('{"a":1}'); table.write({});`;
  t.match(program(source).out, /this stream began with bytes/);
});

t.test('a callback can stringify a value that holds a bigint', async (t) => {
  const id = 12345678901234567891n;
  const input = [`{"id":${id},"o":{"id":${id},"list":[1,{"deep":[-${id}]}]}}\n`];
  const nested = `{"id":"${id}","list":[1,{"deep":["-${id}"]}]}`;
  const formatter = (value) => {
    assert.deepStrictEqual(value, { id, list: [1, { deep: [-id] }] });
    return JSON.stringify(value);
  };
  const where = (row) => JSON.stringify(row) === `{"id":"${id}","o":${nested}}`;
  t.equal(cellsOf(await written({ where, columns: { o: { formatter } } }, input))[1][1], nested);

  const rows = [];
  await written({ where: (row) => rows.push(row) }, input);
  t.equal(renderTable(rows, { to: 'ndjson' }), input[0], 'given back to ttable, it is a number still');
});
