import t from 'tap';
import { parseBindings } from '#lib/pick/keys/bindings';
import { linesOf, tpick } from '../support/run.js';

const filtered = (lines, ...args) => linesOf(tpick(args, `${lines.join('\n')}\n`).out);

t.test('whole words, blanks and the name of a file', async (t) => {
  const words = ['xfoo', 'a_foo_b', 'a_foo b', 'foox', 'a foo_b', 'a foo b', 'éfoo', "foo'"];
  t.strictSame(filtered(words, '-f', "'foo'"), ["foo'", 'a foo b', 'a foo_b', 'a_foo b', 'a_foo_b']);
  t.strictSame(filtered(words, '-f', "!'foo'"), ['xfoo', 'foox', 'éfoo']);
  t.strictSame(filtered(['ab cd', '      ab c'], '-f', 'ab'), ['      ab c', 'ab cd']);
  t.strictSame(filtered(['x/ab/c', 'xxxx/y/ab'], '-f', 'ab', '--tiebreak=pathname'), ['xxxx/y/ab', 'x/ab/c']);
});

t.test("a spelling that both programs have keeps its own meaning, and takes fzf's", async (t) => {
  const records = ['{"a":1,"b":"x"}', '{"a":2,"b":"y"}'];
  t.strictSame(filtered(records, '-x', 'b', '-s', 'a:desc', '--border', 'all', '-f', '!x'), records.toReversed());
  t.strictSame(filtered(records, '-xb', '-sa:desc', '-f', '!x'), records.toReversed());
  t.strictSame(
    filtered(['bxa', 'ba'], '+x', '-x', '+s', '-s', '--border', '--color', '-ef', 'a b', '--border', 'rounded'),
    ['ba', 'bxa'],
  );
  t.strictSame(filtered(['+s', 'x'], '-f', '+s', '-m', '3', '-m2', '--info', 'inline', '--no-info', '--scrollbar'), [
    '+s',
  ]);
  const env = { TPICK_OPTS: "--exact \\\n  # it's a comment\n  --color 'hl:#112233' --tac" };
  t.equal(tpick(['-f', 'ab', '+s'], 'ab1\na b\nab2\n', { env }).out, 'ab2\nab1\n');
});

t.test('what is lacking is refused by name', async (t) => {
  for (const [args, message] of [
    [['--listen=1'], /--listen is a flag of fzf that tpick lacks\n$/],
    [['--freeze-nothing'], /unknown flag --freeze-nothing; see tpick --help\n$/],
    [['+z'], 'unknown flag +z'],
    [['--algo', 'v1'], 'one of v2'],
    [['--color', 'alwys'], 'one of auto, always, never'],
    [['--tiebreak', 'index,length'], 'optionally followed by index'],
    [['--preview-window', 'up,sideways'], 'not "sideways"'],
    [['--bind', 'ctrl-j:jump'], /fzf's action "jump" is not supported\n$/],
    [['--bind', 'a:acept'], 'did you mean "accept"'],
    [['--bind', 'ctrl-up-x:up'], 'not "ctrl-up-x"'],
    [['--bind', 'a:execute(ls'], 'not closed by )'],
    [['--bind', 'a:reload'], 'as in reload(COMMAND)'],
    [['--bind', 'a'], 'expected KEY:ACTION'],
  ])
    t.match(tpick([...args, '-f', 'a'], 'a\n'), { status: 2, out: /^$/, err: message }, args.join(' '));
});

t.test('the syntax of --bind', async (t) => {
  const parsed = (...sources) =>
    Object.fromEntries(
      [...sources.reduce((before, source) => parseBindings(source, before), undefined)].map(([key, steps]) => [
        key,
        steps.map((step) => step.filter((part) => part !== undefined).join('=')),
      ]),
    );
  t.strictSame(parsed('a:up+execute(f $(g) x, y)+down,btab,ctrl-/:reload[a)+b]', 'a:+accept'), {
    a: ['up', 'execute=f $(g) x, y', 'down', 'accept'],
    'shift-tab': ['reload=a)+b'],
    'ctrl-_': ['reload=a)+b'],
  });
  t.strictSame(parsed('::up,,:down,+:first,alt-bs:put,ALT-A:delete-char/eof,load:become:a+b,c:d'), {
    ':': ['up'],
    ',': ['down'],
    '+': ['first'],
    'alt-backspace': ['put'],
    'alt-A': ['delete-char/eof'],
    load: ['become=a+b,c:d'],
  });
});
