import { Decimal, makeData, makeVector, Table, tableFromArrays, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { cellsOf, linesOf, ndjson, picture, ttable } from '../support/run.js';

const cells = (input, args = []) => cellsOf(ttable(args, input).out);

t.test('the table', async (t) => {
  const input =
    '{"id":1001,"item":"Garden hose","price":1299.99,"stock":15}\n{"id":1002,"item":"剪定ばさみ","price":74.50,"stock":122}\n';
  t.has(ttable([], input), { err: '', status: 0 });
  t.equal(
    ttable([], input).out,
    picture`
┌──────┬─────────────┬─────────┬───────┐
│   id │ item        │   price │ stock │
├──────┼─────────────┼─────────┼───────┤
│ 1001 │ Garden hose │ 1299.99 │    15 │
│ 1002 │ 剪定ばさみ  │   74.50 │   122 │
└──────┴─────────────┴─────────┴───────┘
`,
  );
});

t.test('wide text and emoji', async (t) => {
  t.match(ttable([], ndjson([{ w: '山川海' }, { w: 'pebble' }])).out, '│ 山川海 │\n│ pebble │');
  t.match(ttable([], ndjson([{ s: '❄️' }, { s: 'ab' }])).out, '│ ❄️ │\n│ ab │');
});

t.test('numbers stay as written', async (t) => {
  const numbers = ['9007199254740993', '7000000000000000000000123', '2500000.75', '3', '1.50', '-0', '1E+2'];
  t.strictSame(cells(numbers.map((number) => `{"n":${number}}\n`).join('')).flat(), ['n', ...numbers]);
});

t.test('columns keep the order of first appearance', async (t) => {
  t.strictSame(cells('{"crop":"rye","2031":4,"7":9,"unit":"t"}\n')[0], ['crop', '2031', '7', 'unit']);
});

t.test('a missing key is blank, and null is named', async (t) => {
  const input = ndjson([{ a: 1, b: null }, { a: 3 }]);
  t.strictSame(cells(input), [
    ['a', 'b'],
    ['1', 'null'],
    ['3', ''],
  ]);
  t.strictSame(cells(input, ['--null', '∅'])[1], ['1', '∅']);
});

t.test('control characters become stand-ins, in cells, headers and messages', async (t) => {
  const { out, err } = ttable([], `${ndjson([{ 'k\x1b': 'a\tb\nc\x1b[2J\x9b\u202e\x7f' }])}bad\x1b]0;x\x07\n`);
  t.strictSame(cellsOf(out), [['k␛'], ['a→b↵c␛[2J<U+009B><U+202E>␡']]);
  t.match(err, 'bad␛]0;x␇');
});

t.test('empty input prints nothing', async (t) => {
  for (const input of ['', '\n \n', '[]']) t.has(ttable([], input), { out: '', err: '', status: 0 });
});

t.test('the widest text shrinks first, then columns are hidden and named', async (t) => {
  const input = ndjson([
    { id: 4071, ok: true, path: '/srv/orchard/north/rows/seventeen/pruning-notes.txt', n: 123456 },
  ]);
  t.strictSame(cells(input, ['--width', '45'])[1], ['4071', 'true', '/srv/orchard/nort…', '123456']);
  t.equal(
    ttable([], input, { env: { COLUMNS: '26' } }).out,
    picture`
┌──────┬──────┬───┐
│   id │ ok   │ … │
├──────┼──────┼───┤
│ 4071 │ true │ … │
└──────┴──────┴───┘
2 more columns: path, n
`,
  );
});

t.test('with no limit nothing is cut, and only a cell wider than 1,000 wraps', async (t) => {
  t.strictSame(
    cells(ndjson([{ t: 'x'.repeat(2500) }])).map(([cell]) => cell.length),
    [1, 1000, 1000, 500],
  );
  t.equal(
    linesOf(ttable(['--width', 'none'], ndjson([{ t: 'x'.repeat(300) }]), { env: { COLUMNS: '40' } }).out)[0].length,
    304,
  );
});

t.test('Arrow, as a stream and as a file', async (t) => {
  const table = tableFromArrays({
    id: BigInt64Array.of(9007199254740993n, -1n),
    f: Float32Array.of(0.1, 2),
    s: ['山', null],
  });
  for (const format of ['stream', 'file']) {
    t.strictSame(
      cells(tableToIPC(table, format)),
      [
        ['id', 'f', 's'],
        ['9007199254740993', '0.1', '山'],
        ['-1', '2', 'null'],
      ],
      format,
    );
  }
  t.strictSame(cells(tableToIPC(table.slice(0, 0))), [['id', 'f', 's']], 'a schema without rows prints the header');
});

t.test('Arrow decimals have their scale and sign', async (t) => {
  const words = new Uint32Array(BigInt64Array.of(350n, 0n, -7n, -1n, 12000n, 0n).buffer);
  const table = new Table({ amt: makeVector(makeData({ type: new Decimal(2, 9, 128), length: 3, data: words })) });
  t.strictSame(cells(tableToIPC(table)).flat(), ['amt', '3.50', '-0.07', '120.00']);
});
