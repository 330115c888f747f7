import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import t from 'tap';
import { createTable, renderTable } from 'ttable';
import { chunked, render } from '../../support/engine.js';
import { ndjson, range, runProgram, shell, TPICK, TTABLE, tpick, ttable } from '../../support/run.js';

/** Large enough for a table to open its kernel. */
const rowsOf = (word, count = 6000) =>
  range(count, (id) => ({ id: 100_000 + id, text: `${word} ${id % 89}`.padEnd(20, '.'), of: { n: id % 7 } }));

t.test('two streams that take turns leave each other alone', async (t) => {
  const inputs = ['日本語', 'plain'].map((word) => ndjson(rowsOf(word, 30_000)));
  const options = { sort: 'text', flatten: true };
  const outputs = inputs.map((input) => text(Readable.from(chunked(input, 50_000)).pipe(createTable(options))));
  for (const [at, output] of (await Promise.all(outputs)).entries()) t.ok(output === render(inputs[at], options).out);
});

t.test('a formatter may draw a table of its own', async (t) => {
  const inner = rowsOf('inner');
  const expected = renderTable(inner);
  const drawn = [];
  const formatter = (value, row) => {
    if (row % 2000 === 1999) drawn.push(renderTable(inner));
    return `${value}`;
  };
  const input = ndjson(rowsOf('outer é'));
  t.ok(render(input, { columns: { text: { formatter } } }).out === render(input).out);
  t.same(
    drawn.map((table) => table === expected),
    [true, true, true],
  );
});

t.test('without WebAssembly the output is the same', async (t) => {
  const input = ndjson(rowsOf('ça 🙂'));
  const jitless = (command, args) => runProgram(process.execPath, ['--jitless', command, ...args], input).out;
  for (const args of [['-w', '40'], ['--flatten', '--sort', 'text:desc'], ['--summary']])
    t.ok(jitless(TTABLE, args) === ttable(args, input).out, args.join(' '));
  const filter = ['--from', 'lines', '-f', 'ca8n3'];
  t.equal(jitless(TPICK, filter), tpick(filter, input).out);
});

t.test('memory that is used again spoils nothing, whoever holds rows and however slow the reader', async (t) => {
  const cwd = t.testdir();
  const rows = rowsOf('語 and a text to fill the line', 250_000);
  // Sizes make the rows wait until the meaning of their column is known.
  const input = ndjson(rows.map((row) => ({ ...row, size: `${row.id % 997}K` })));
  writeFileSync(`${cwd}/in`, input);
  for (const [flags, config] of [
    ['', {}],
    ['--flatten -w 50', { flatten: true, maxWidth: 50 }],
    ['--tail 100000', { tail: 100_000 }],
    ['--where "of.n > 2" --to csv', { where: 'of.n > 2', to: 'csv' }],
    ['--group text', { group: 'text' }],
    ['--where "of.n == 2 and id < 300000" --sample 20000', { where: 'of.n == 2 and id < 300000', sample: 20_000 }],
    ['--sort text:desc --to ndjson', { sort: 'text:desc', to: 'ndjson' }],
    ['--sort size --tail 9000 --to csv', { sort: 'size', tail: 9000, to: 'csv' }],
    ['--add x=of.n/8 --to csv', { add: 'x=of.n/8', to: 'csv' }],
  ]) {
    const { out } = shell(`cat in | ttable ${flags} | dd bs=512 status=none`, '', { cwd });
    t.ok(out === render(input, config, 1 << 18).out, flags);
  }
});
