import t from 'tap';
import { cellsOf, ndjson, picture, ttable } from '../support/run.js';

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
