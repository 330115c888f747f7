// A line that can be a row is a row: headers among the rows, pauses, escapes, and what is said in case of doubt.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { chain, drain } from '#lib/batch/stage';
import { Kernel } from '#lib/kernel/kernel';
import { resolveSettings } from '#lib/options/settings';
import { reading, writing } from '#lib/pipeline/pipeline';
import { RunState } from '#lib/pipeline/run-state';
import { ReadStage } from '#lib/read/read-stage';
import { collectMessages, holds, read, readBriefly, render, rowsOf } from '../support/engine.js';
import { ndjson, ttable } from '../support/run.js';

t.setTimeout(120_000);

const lines = (list) => `${list.join('\n')}\n`;
const word = fc.constantFrom('ann', 'Oslo', 'Oda Dunn', '漢字', 'a, b', '2" pipe', '/var/log', 'absent');
const number = fc.integer({ min: 100, max: 999 }).map((n) => `${n}.5`);
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const csvLine = (cells) => cells.map((cell) => (/[",]/.test(cell) ? quoted(cell) : cell)).join();
const recordsOf = (items) =>
  rowsOf(items).map((cells) => Object.fromEntries(cells.map(([name, , text]) => [name, text])));

/** Runs a stage over `text`, with a pause at each of the byte offsets `places`. */
function* withPauses(stage, text, places) {
  const bytes = Buffer.from(text);
  let start = 0;
  for (const end of places.map((place) => place % bytes.length).sort((a, b) => a - b)) {
    if (end > start) yield* stage.push(Buffer.from(bytes.subarray(start, end)));
    start = end;
    for (let turn = 0; turn < 5 && stage.maxWaitMs !== undefined; turn++) yield* stage.flushEarly();
  }
  yield* drain(stage, [Buffer.from(bytes.subarray(start))]);
}

const stock = fc.array(fc.record({ item: word, qty: number }), { minLength: 4, maxLength: 8 });
const written = (config) => (rows) => render(ndjson(rows), config).out;
const FORMS = {
  csv: written({ to: 'csv' }),
  tsv: written({ to: 'tsv' }),
  markdown: written({ to: 'markdown' }),
  drawn: written({}),
  classic: written({ box: 'classic' }),
  joined: (rows) => written({ to: 'csv' })(rows).repeat(2),
  aligned: (rows) => lines(['ITEM        qty', ...rows.map(({ qty }) => `rake        ${qty}`)]),
  logfmt: (rows) => lines(rows.map(({ item, qty }) => `item=${JSON.stringify(item)} qty=${qty}`)),
  psql: (rows) =>
    lines(rows.flatMap(({ item, qty }, at) => [`-[ RECORD ${at + 1} ]`, `item | ${item}`, `qty  | ${qty}`])),
  ndjson,
};
const document = fc
  .tuple(
    fc.constantFrom('', '', 'Sales report\n', 'Sales report\nMarch\n\n'),
    fc.constantFrom(...Object.values(FORMS)),
    stock,
  )
  .map(([title, write, rows]) => title + write(rows));
const places = fc.array(fc.nat(5000), { minLength: 1, maxLength: 6 });

t.test('a pause never changes a count or a sum', (t) =>
  holds(t, 300, document, places, (text, places) => {
    const config = { agg: 'count,sum(qty)', to: 'csv' };
    const { messages, reporter } = collectMessages();
    const settings = resolveSettings(config, { env: {}, isTerminal: false, live: true, reporter });
    const run = new RunState(new Kernel());
    const stage = chain(reading(settings, run), writing(settings, run));
    const out = Buffer.concat([...withPauses(stage, text, places)]).toString();
    assert.deepEqual({ out, messages }, render(text, config), text);
  }),
);

t.test('a stream that pauses has the same rows, or a note about those that went out early', (t) =>
  holds(t, 300, document, places, (text, places) => {
    const { messages, reporter } = collectMessages();
    const records = recordsOf(withPauses(new ReadStage({}, reporter), text, places));
    const isTitle = ({ value }) => value === 'Sales report' || value === 'March';
    const rows = records.filter((record) => !isTitle(record));
    const expected = read(text).records.filter((record) => !isTitle(record));
    const isNoted = messages.some((message) => message.includes('paused'));
    const late = rows.filter((row) => 'qty' in row);
    assert.deepEqual(isNoted ? late : rows, isNoted ? expected.slice(expected.length - late.length) : expected, text);
  }),
);

const COLUMNS = { item: word, qty: number, city: word, price: number, note: word };
const file = fc
  .tuple(fc.subarray(['city', 'price', 'note']), fc.boolean())
  .chain(([more, isShuffled]) => {
    const names = ['item', 'qty', ...more];
    return isShuffled ? fc.shuffledSubarray(names, { minLength: names.length }) : fc.constant(names);
  })
  .chain((names) =>
    fc.record({
      names: fc.constant(names),
      rows: fc.array(fc.tuple(...names.map((name) => COLUMNS[name])), { minLength: 1, maxLength: 20 }),
      start: fc.constantFrom('', '', '\ufeff', '\n'),
      quotesNames: fc.boolean(),
      end: fc.constantFrom('\n', '\r\n'),
    }),
  )
  .map(
    ({ names, rows, start, quotesNames, end }) =>
      start + [(quotesNames ? names.map(quoted) : names).join(), ...rows.map(csvLine), ''].join(end),
  );

t.test('CSV files joined by cat read as they do apart, in the kernel too', (t) =>
  holds(
    t,
    100,
    fc.array(file, { minLength: 2, maxLength: 4 }),
    fc.boolean(),
    fc.boolean(),
    (files, isLate, usesKernel) => {
      const all = isLate ? [`item,qty\n${`${'x'.repeat(300)},1\n`.repeat(250)}`, ...files] : files;
      const kernel = new Kernel(usesKernel ? 0 : Infinity);
      const { records } = read(all.join(''), {}, isLate ? 997 : 13, undefined, kernel);
      assert.deepEqual(
        records,
        all.flatMap((text) => read(text).records),
        files.join(''),
      );
    },
  ),
);

const awkward = fc.constantFrom(
  ...['# 12', '#', '---', '| a |', '(3 rows)', '```', '{"a":1}', '[1]', 'a=1 b=2', 'INFO', 'Total:', 'x\ny', 'C:\\'],
  ...['a;b', 'a\tb', '2031', '1', '2', '50%', 'name', 'size', '', 'It is done, at last.', '"', 'sep=;'],
);
const table = fc.shuffledSubarray(['name', 'size', 'Owner', 'due date'], { minLength: 1 }).chain((names) =>
  fc.array(
    fc
      .record(Object.fromEntries(names.map((name) => [name, fc.oneof(word, number, awkward)])))
      .filter((row) => Object.values(row).some((cell) => cell !== '') && names.some((name) => row[name] !== name)),
    { minLength: 1, maxLength: 6 },
  ),
);

for (const to of ['csv', 'tsv', 'markdown', 'table'])
  t.test(`a table written as ${to} reads back with every row, or with a note`, (t) =>
    holds(t, 200, table, (rows) => {
      const text = render(ndjson(rows), { to }).out;
      const { messages, reporter } = collectMessages();
      const found = rowsOf(drain(new ReadStage({}, reporter), [Buffer.from(text)]));
      // One column of words has nothing to mark it as a table, so it is read as lines, with its name as the first.
      const isLines = Object.keys(rows[0]).length === 1 && found[0]?.[0][0] === 'value';
      assert.ok(messages.length > 0 || (isLines ? found.length > rows.length : found.length === rows.length), text);
    }),
  );

t.test('rows that have column names as values stay rows', async (t) => {
  for (const input of [
    'who,Red,Green\nBo,,Green\nAnn,Red,Green\n,Red,Green\n',
    'name,type,length\nid,int,4\nname,text,unlimited\nage,int,2\n',
    'key,value\nhost,web\nkey,abc\nport,80\n',
    'n,0,1\nx,5.5,6.5\ny,0,1\n',
  ])
    t.equal(read(input).records.length, input.split('\n').length - 2, input);
});

t.test('other ways in which files are joined', async (t) => {
  t.strictSame(readBriefly('id,name\n1,Ann\n2,Bobid,name\n3,Cy\n').table, ['id|name', '1|Ann', '2|Bob', '3|Cy']);
  t.has(readBriefly('Stock\nid,n\n1,5\nStock\nid,n\n2,6\n'), { table: ['id|n', '1|5', '2|6'], below: ['Stock'] });
  t.match(readBriefly('a,b\n1,2\n3,4\nx,y,z\n5,6,7\n8,9,0\n'), {
    table: ['a|b|x|y|z', '1|2|||', '3|4|||', '||5|6|7', '||8|9|0'],
    messages: [/line 4 is read as a new header/],
  });
  t.equal(ttable(['--agg', 'sum(n)', '-t', 'csv'], 'k;n\na;1,5\nn;k\n2,25;b\n').out, 'sum(n)\n3.75\n');
  t.equal(read('a,b\n1,2\na,b\n', { inputHeader: false }).records.length, 3);
});

t.test('backslashes', async (t) => {
  const head = `a,b\n${`${'x'.repeat(300)},1\n`.repeat(250)}`;
  const last = (line) => Object.values(read(head + line, {}, 4093).records.at(250));
  t.strictSame(last('"say \\"hi\\"",2\n"x",3\n'), ['say "hi"', '2']);
  t.strictSame(last('"2\\", \\\\ brass",2\n'), ['2", \\ brass', '2']);
  t.strictSame(last('"C:\\temp\\",2\n"D:\\",3\n'), ['C:\\temp\\', '2']);
  t.strictSame(last('"C:\\temp\\",2,extra\n"D:\\",3\n'), ['extra', 'C:\\temp\\', '2']);
});

t.test('a doubtful line gets a note', async (t) => {
  for (const input of ['email\nann@example.com\nbo@example.org\n', 'pear,plum,fig\n', 'Ann,Sales\nBo,IT\nCy,Sales\n'])
    t.match(read(input).messages, [/--input-header or --no-input-header/], input);
  t.strictSame(read('qty\n4\n5\n', { inputHeader: true }).records, [{ qty: '4' }, { qty: '5' }]);
  t.equal(ttable(['--agg', 'sum(qty)', '-t', 'csv'], 'qty\n4\n5\n').out, 'sum(qty)\n9\n');
  t.has(readBriefly('a,b\n1,2\n\nReport generated on Monday\n'), {
    table: ['a|b', '1|2'],
    below: ['Report generated on Monday'],
  });
  t.match(read('a,b\n1,2\n3,4\nEnd of report\n').messages, [/line 4 has only one cell/]);
  t.strictSame(read('city,2030,2031\nOslo,2040,5900\n').messages, []);
});

t.test('JSON in the first column of TSV with no header', async (t) => {
  t.strictSame(readBriefly('{"a":1}\t4.5\n{"a":2}\t5.5\n').table, ['1|2', '{"a":1}|4.5', '{"a":2}|5.5']);
});

t.test('a named format must find a record, unless the input is empty', async (t) => {
  for (const from of ['stanzas', 'drawn', 'markdown', 'logfmt', 'sse', 'prefixed', 'ndjson'])
    t.match(read('just some words\nand more\n', { from }).messages.join('\n'), /^fail: /m, from);
  for (const [from, input] of [
    ['json', '[]\n'],
    ['csv', 'a,b\n'],
    ['logfmt', '\n'],
    ['lines', '\n'],
  ])
    t.strictSame(read(input, { from }).messages, [], from);
});
