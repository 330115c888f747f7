import { makeTable } from '@oclif/table';
import t from 'tap';
import { BORDER_NAMES } from '#lib/layout/borders';
import { render } from '../support/engine.js';
import { ndjson, picture } from '../support/run.js';

const data = [
  { id: 'a', name: 'one' },
  { id: 'bcd', name: 'second' },
];
const withoutBlanks = (text) =>
  text
    .replace(/\x1b\[\d+m/g, '')
    .split('\n')
    .map((line) => line.trimEnd())
    .filter(Boolean);

t.test('each border is the picture that @oclif/table draws', async (t) => {
  t.equal(BORDER_NAMES.length, 11);
  for (const border of BORDER_NAMES) {
    t.strictSame(
      withoutBlanks(render(ndjson(data), { border }).out),
      withoutBlanks(makeTable({ data, borderStyle: border })),
      border,
    );
  }
});

t.test('glyph sets, and glyphs of its own', async (t) => {
  t.equal(
    render('{"a":1,"b":2}', { box: 'double-single', footer: 'end' }).out,
    picture`
╒═══╤═══╕
│ a │ b │
╞═══╪═══╡
│ 1 │ 2 │
╞═══╧═══╡
│ end   │
╘═══════╛
`,
  );
  t.match(render('{"a":1,"b":2}', { border: { cellSeparator: ':', horizontal: '~' } }).out, '┌~~~┬~~~┐\n│ a : b │');
});
