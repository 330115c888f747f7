import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import Papa from 'papaparse';
import t from 'tap';
import { kindOfBytes, kindOfText } from '#lib/value/number/numerals';
import { anyText, damaged } from '../support/arbitraries.js';
import { holds, read, render } from '../support/engine.js';
import { cellsOf, sharedData, ttable } from '../support/run.js';

const [spectrum, withSpectrum] = sharedData('csv-spectrum');
t.test('csv-spectrum', withSpectrum, async (t) => {
  for (const name of readdirSync(`${spectrum}/csvs`)) {
    const { records, messages } = read(readFileSync(`${spectrum}/csvs/${name}`));
    t.strictSame(
      [records, messages],
      [JSON.parse(readFileSync(`${spectrum}/json/${name.replace('.csv', '.json')}`)), []],
      name,
    );
  }
});

const rows = fc.array(
  fc.tuple(
    anyText.map((text) => `x${text}`),
    anyText,
    fc.oneof(anyText, fc.integer().map(String)),
  ),
  { minLength: 1 },
);
const delimiter = fc.constantFrom(',', ';', '\t', '|');

t.test('it reads back what papaparse writes, in chunks of any size', (t) =>
  holds(
    t,
    500,
    rows,
    delimiter,
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.boolean(),
    (data, delimiter, newline, quotes) => {
      const input = Papa.unparse({ fields: ['a', 'b', 'c'], data }, { delimiter, newline, quotes });
      const { records, messages } = read(input, { from: 'csv' }, 3);
      assert.deepEqual([records.map(Object.values), messages], [data, []]);
    },
  ),
);

t.test('past the sample too, chunk boundaries change nothing, whatever the damage', (t) =>
  holds(
    t,
    60,
    damaged(
      rows.map((data) => Papa.unparse(data)),
      fc.constantFrom(...Buffer.from('",\r\n\xe9', 'latin1')),
    ),
    (tail) => {
      const head = Buffer.from(`a,b,c\n${`${'x'.repeat(2000)},y,z\n`.repeat(70)}`);
      const [whole, split] = [[Buffer.concat([head, tail])], [head, ...[...tail].map((byte) => Buffer.of(byte))]].map(
        (chunks) => read(chunks),
      );
      assert.deepEqual([split.rows.slice(70), split.messages.sort()], [whole.rows.slice(70), whole.messages.sort()]);
    },
  ),
);

t.test('numerals are told from text alike in bytes and in strings', (t) =>
  holds(
    t,
    2000,
    fc.string({ unit: fc.constantFrom(...'0123.,-+e: x'), maxLength: 9 }),
    fc.boolean(),
    (text, decimalComma) => {
      assert.equal(kindOfBytes(Buffer.from(`${text}5`), 0, text.length, decimalComma), kindOfText(text, decimalComma));
    },
  ),
);

t.test('files as people save them read like the clean one', async (t) => {
  const clean = 'sku,name,qty\nk9,Crème,4\nk10,€ 2,5\n';
  const utf16 = Buffer.from(clean, 'utf16le');
  const forms = {
    'byte-order mark': `\ufeff${clean}`,
    'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
    'UTF-16 without a mark': utf16,
    'UTF-16 big-endian': Buffer.from(utf16).swap16(),
    CRLF: clean.replaceAll('\n', '\r\n'),
    CR: clean.replaceAll('\n', '\r'),
    'no final newline': clean.trim(),
    'blank rows': `\n,,\n${clean.replace('\nk10', '\n\n , ,\nk10')}\n\n`,
    semicolons: clean.replaceAll(',', ';'),
    tabs: clean.replaceAll(',', '\t'),
    bars: clean.replaceAll(',', '|'),
    'sep= line': `sep=:\n${clean.replaceAll(',', ':')}`,
    'a blank after each comma': clean.replaceAll(',', ', ').replace('Crème', '"Crème"'),
    'a comma after each row': clean.replaceAll('\n', ',\n'),
    'title rows': `Stock,,\nMarch, 2031\n\n${clean}`,
  };
  for (const [name, input] of Object.entries(forms)) t.strictSame(read(input, {}, 1), read(clean), name);
  t.match(render(forms['title rows']).out, /^Stock\nMarch, 2031\n┌/);
  const windows = read(Buffer.from(clean.replace('€', '\x80'), 'latin1'));
  t.strictSame(windows.rows, read(clean).rows);
  t.match(windows.messages, [/^note: .*Windows-1252.*--encoding/]);
});

t.test('odd headers and rows', async (t) => {
  const cells = (input, ...args) => cellsOf(ttable(args, input).out);
  t.strictSame(cells('a,,a\n1,2,3\n4\n5,6,7,8\n'), [
    ['a', '2', 'a', '4'],
    ['1', '2', '3', ''],
    ['4', '', '', ''],
    ['5', '6', '7', '8'],
  ]);
  t.strictSame(cells('shelf,count\n', '--from', 'csv'), [['shelf', 'count']]);
  t.strictSame(cells('code\n+77\n0042\n', '--from', 'csv').flat(), ['code', '+77', '0042']);
  t.strictSame(cells('id,note\r\n1,"top\r\nbottom"\r\n'), [
    ['id', 'note'],
    ['1', 'top↵bottom'],
  ]);
  t.strictSame(cells('junk\n1:2\n', '--skip', '1', '-d', ':', '--no-input-header'), [
    ['1', '2'],
    ['1', '2'],
  ]);
  t.strictSame(cells('a\tb\n"Hi" she said\t5" nail\n')[1], ['"Hi" she said', '5" nail']);
});

t.test('numerals align, sort and compare as numbers, and stay text', async (t) => {
  const input = 'name;price;code\na;1.234,50;0042\nb;99,9;7\nc;;1\nd;2.000;1\n';
  t.match(ttable([], input).out, '│     99,9 │');
  t.equal(ttable(['-s', 'price:desc', '-c', 'name', '-t', 'csv'], input).out, 'name\nd\na\nb\nc\n');
  t.equal(
    ttable(['--where', 'price > 1000 and code == "0042"', '-t', 'ndjson'], input).out,
    '{"name":"a","price":"1.234,50","code":"0042"}\n',
  );
});

t.test('faults are named, by line', async (t) => {
  t.match(read('a,b\n"x\ny",1\n"p"q,2\nz,3\n'), {
    records: { length: 2 },
    messages: [/input:4: a quoted field has text after its closing quote/],
  });
  t.match(read('a,b\n1,2\n3,"cut he'), { records: { length: 1 }, messages: [/input:3: .*cut off/] });
  t.match(read('a,b,c\n1,2,3\n4,5').messages, [/input:3: .*cut off/]);
  t.match(read('a,b;c\n1,2;3\n').messages, [/fail: .*could be the delimiter.*--delimiter/]);
});
