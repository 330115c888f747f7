import assert from 'node:assert/strict';
import fc from 'fast-check';
import { marked } from 'marked';
import t from 'tap';
import { anyText } from '../support/arbitraries.js';
import { holds, render } from '../support/engine.js';
import { ndjson, picture, ttable } from '../support/run.js';

t.test('JSON carries values exactly', async (t) => {
  const line = '{"7":1.50,"id":9007199254740993,"o":{"a":[1e3,null]},"s":"q\\"\\n漢\\u009b"}';
  t.equal(ttable(['-t', 'ndjson', '-w', '10', '--format', '%d'], line).out, `${line}\n`);
  t.equal(ttable(['-t', 'json'], '{"a":1,"a":2}\n{}').out, '[\n{"a":1,"a_2":2},\n{}\n]\n');
  t.equal(ttable(['-t', 'json'], '[]').out, '[]\n');
});

t.test('any text survives NDJSON', (t) =>
  holds(t, 200, anyText, anyText, (key, value) => {
    const row = { [key]: value, nested: [value] };
    assert.deepEqual(JSON.parse(render(ndjson([row]), { to: 'ndjson' }).out), row);
  }),
);

t.test('CSV and TSV quote, and guard formulas but not numbers', async (t) => {
  const input = ndjson([
    { '=h': '=1+1', n: -5, s: 'a,"b"\n', z: null },
    { '=h': '@x', n: '-7.5', s: 'tab\t' },
  ]);
  t.equal(ttable(['-t', 'csv'], input).out, `'=h,n,s,z\n'=1+1,-5,"a,""b""\n",\n'@x,-7.5,tab\t,\n`);
  t.equal(
    ttable(['-t', 'tsv', '--no-formula-guard', '-x', 'z'], input).out,
    '=h\tn\ts\n=1+1\t-5\t"a,""b""\n"\n@x\t-7.5\t"tab\t"\n',
  );
});

t.test('a key that comes after the header is reported', async (t) => {
  for (const to of ['csv', 'markdown']) {
    t.match(ttable(['-t', to, '--sample', '1'], '{"a":1}\n{"a":2,"late":3}'), {
      status: 1,
      err: /column "late".*--sample all/,
    });
  }
});

t.test('Markdown is aligned, and never cut', async (t) => {
  t.equal(
    ttable(['-t', 'markdown', '-w', '10'], ndjson([{ user_id: 1, s: 'a|b *c*\nd END' }])).out,
    picture`
| user_id | s                   |
| ------: | ------------------- |
|       1 | a\\|b \\*c\\*<br>d END |
`,
  );
});

const markup = fc
  .array(fc.constantFrom(...'a_*`|\\~[]()!<>&#-:'.split(''), '<b>', '&amp;', 'http://x.y', 'www.x.y', ' b '), {
    minLength: 1,
  })
  .map((parts) => `${parts.join('')}`.trim());
t.test('text stays text in Markdown', (t) =>
  holds(t, 500, markup, (text) => {
    const [{ rows }] = marked.lexer(render(ndjson([{ v: text, w: 'end' }]), { to: 'markdown' }).out);
    const [{ tokens }, last] = rows[0];
    assert(tokens.every(({ type }) => type === 'text' || type === 'escape'));
    assert.deepEqual([tokens.map((token) => token.text).join(''), last.text], [text, 'end']);
  }),
);

t.test('the screen-reader form', async (t) => {
  const input = ndjson([{ id: 1, name: 'a\tb' }, { id: 2 }]);
  const expected = 'Row 1\nid: 1\nname: a→b\n\nRow 2\nid: 2\n';
  t.equal(ttable(['--screen-reader', '--color', 'always'], input).out, expected);
  t.equal(ttable([], input, { env: { TTABLE_SCREEN_READER: '1' } }).out, expected);
});
