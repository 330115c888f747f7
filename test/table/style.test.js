import stringWidth from 'string-width';
import t from 'tap';
import { cellsOf, linesOf, ndjson, ttable } from '../support/run.js';
import { painted } from '../support/terminal.js';

const INPUT = ndjson([
  { a: 'a1', b: 'b1', n: 1 },
  { a: 'a2', b: 'b2', n: 2 },
  { a: 'a3', b: 'b3', n: 3 },
]);

const [RED, GREEN, YELLOW, BLUE] = [1, 2, 3, 4];

t.test('conditional cell over column over row over theme', async (t) => {
  const args = [
    '-c',
    'a,b',
    '--style',
    'a=red if n == 3',
    '--style',
    'a=green',
    '--row-style',
    'yellow on blue underline if n >= 2',
    '--stripe',
  ];
  const cell = await painted(ttable(['--color', 'always', ...args], INPUT).out);
  t.strictSame(
    ['a1', 'a2', 'a3', 'b1', 'b2'].map((text) => cell(text).getFgColor()),
    [GREEN, GREEN, RED, -1, YELLOW],
  );
  t.ok(cell('a3').isUnderline(), 'styles merge');
  t.strictSame(
    [-2, -1, 0, 2, 3].map((offset) => cell('a2', offset).getBgColor()),
    [-1, BLUE, BLUE, BLUE, BLUE],
    'a background fills the row',
  );
  t.notOk(cell('a2', 2).isUnderline());
});

t.test('stripes, and the styles of the parts', async (t) => {
  const args =
    '--stripe --title TT --title-style red --footer FF --footer-style green --header-style b=yellow --border-color blue'.split(
      ' ',
    );
  const cell = await painted(ttable(['--color', 'always', ...args], INPUT).out);
  t.strictSame(
    ['TT', 'FF', 'b ', '┌', 'a1', 'a2', 'a3'].map((text) => cell(text).getFgColor()),
    [RED, GREEN, YELLOW, BLUE, -1, 8, -1],
  );
});

t.test('colours are reduced to what the terminal has', async (t) => {
  const code = (env, ...args) =>
    /\x1b\[([\d;]+)ma1/.exec(ttable(['--style', '#ff8700', ...args], INPUT, { env }).out)?.[1];
  t.equal(code({ FORCE_COLOR: '1', COLORTERM: 'truecolor' }), '38;2;255;135;0');
  t.equal(code({ FORCE_COLOR: '1', TERM: 'xterm-256color' }), '38;5;208');
  t.equal(code({ NO_COLOR: '1' }, '--color', 'always'), '91');
  t.equal(code({ NO_COLOR: '1', FORCE_COLOR: '1' }), '91');
  t.equal(code({ CLICOLOR_FORCE: '1', CLICOLOR: '0' }), '91');
  for (const env of [{ CLICOLOR_FORCE: '1', NO_COLOR: '1' }, { CLICOLOR_FORCE: '0' }, { CLICOLOR: '1' }])
    t.equal(code(env), undefined);
  t.equal(code({ FORCE_COLOR: '3' }, '--color', 'never'), undefined);
  t.equal(code({}), undefined);
});

t.test('--ansi keeps colours and links, within their cell, and nothing else', async (t) => {
  const link = '\x1b]8;;https://example.org/a/long/path\x1b\\map\x1b]8;;\x1b\\';
  const input = ndjson([
    { l: link, r: 'r1' },
    { l: '\x1b[31mkey', r: '\x1b[2J' },
  ]);
  const { out } = ttable(['--ansi', '--color', 'always'], input);
  t.match(out, `│ ${link} │`);
  t.equal(new Set(linesOf(out).map((line) => stringWidth(line))).size, 1);
  const cell = await painted(out);
  t.strictSame([cell('key').getFgColor(), cell('␛[2J').getFgColor()], [RED, -1]);
  t.strictSame(
    cellsOf(ttable(['--ansi'], input).out).map(([first]) => first),
    ['l', 'map', 'key'],
  );
});

t.test('headers', async (t) => {
  t.strictSame(cellsOf(ttable(['--header-case', 'capital', '--rename', 'b=x=y'], '{"user_id":1,"b":2}').out)[0], [
    'User Id',
    'x=y',
  ]);
});
