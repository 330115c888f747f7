import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { expandCommand } from '#lib/pick/expand-command';
import { parseBindings } from '#lib/pick/keys/bindings';
import { holds } from '../support/engine.js';
import { linesOf, needs, runProgram, tpick } from '../support/run.js';

const filtered = (lines, ...args) => linesOf(tpick(args, `${lines.join('\n')}\n`).out);
const byFzf = (lines, ...args) => linesOf(runProgram('fzf', args, `${lines.join('\n')}\n`).out);

const textOf = (letters, maxLength) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength });
// biome-ignore format: a table
const FLAGS = [
  '+s', '-s', '-i', '+i', '-e', '+e', '+x', '-x', '+m', '-m', '--multi=2', '--tac', '--no-tac', '--literal', '-n2', '-n 2..,..', '-n -1',
  '--tiebreak=begin', '--tiebreak=end,length', '--tiebreak=chunk', '--scheme=path', '--scheme=history', '--border', '--color=dark,hl:3',
];

t.test('--filter finds what fzf finds, under any of these flags; and under +s in its order', needs('fzf'), (t) =>
  holds(
    t,
    40,
    fc.array(textOf('aabbcAB /_.é', 12), { minLength: 150, maxLength: 150 }),
    textOf("aaabbcA ^!'", 4).filter((query) => !/'\S+'/.test(query)),
    fc.array(fc.constantFrom(...FLAGS), { maxLength: 4 }),
    (lines, query, flags) => {
      // With --sync fzf applies --nth as its menu does. But under it, or --tac, this version sorts in spite of +s.
      const args = [...flags.flatMap((flag) => flag.split(' ')), '--sync', '-f', query];
      const [ours, theirs] = [filtered, byFzf].map((run) => run(lines, ...args));
      assert.deepEqual(ours.toSorted(), theirs.toSorted());
      if (flags.findLast((flag) => /^[+-]s$/.test(flag)) !== '+s' || flags.includes('--tac')) return;
      assert.deepEqual(ours, byFzf(lines, ...args.filter((arg) => arg !== '--sync')));
    },
  ),
);

t.test('each tiebreak and scheme gives the order of fzf', needs('fzf'), (t) =>
  holds(
    t,
    30,
    fc.array(fc.tuple(textOf('  xy/_', 7), textOf('  xy/_', 7)), { minLength: 60, maxLength: 60 }),
    fc.constantFrom('default', 'path', 'history'),
    fc.shuffledSubarray(['length', 'begin', 'end', 'chunk'], { maxLength: 2 }),
    fc.constantFrom([], ['--tac']),
    (parts, scheme, criteria, more) => {
      const lines = parts.map(([before, after]) => `${before}ab${after}`);
      const tiebreak = criteria.length > 0 ? [`--tiebreak=${criteria}`] : [];
      const args = [`--scheme=${scheme}`, ...tiebreak, ...more, '-f', 'ab'];
      assert.deepEqual(filtered(lines, ...args), byFzf(lines, ...args));
    },
  ),
);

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
    [['--history=h'], /--history is a flag of fzf that tpick lacks\n$/],
    [['--freeze-nothing'], /unknown flag --freeze-nothing; see tpick --help\n$/],
    [['+z'], 'unknown flag +z'],
    [['--algo', 'v1'], 'one of v2'],
    [['--color', 'alwys'], 'one of auto, always, never'],
    [['--tiebreak', 'index,length'], 'and then perhaps index'],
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

for (const program of ['sh', 'bash', 'zsh']) {
  t.test(`items stay text in ${program}: as a list, in a sum, and in a here-document`, needs(program), async (t) => {
    const items = ["a'; echo no; '", '$(echo no) `echo no` "*" \\', 'x\nEOF\necho no\n', 'a[$(echo no >&2)]', ''];
    const run = (command, values) => {
      const { out, err } = runProgram(program, [
        '-c',
        expandCommand(command, () => values.map((value) => Buffer.from(value))),
      ]);
      return out + err;
    };
    t.equal(run('printf "<%s>" {+}', items), items.map((item) => `<${item}>`).join(''));
    for (const item of items) {
      t.equal(run("cat << 'EOF'\nit's $x {} \\\nEOF\nprintf '<%s>' {}", [item]), `it's $x ${item} \\\n<${item}>`);
      t.equal(run('cat <<EOF\n"$(printf %s. {})" {}\nEOF', [item]), `"${item}." ${item}\n`);
      t.equal(run('echo $(( ({} + 1) * 2 ))', [item]), '2\n');
    }
    t.equal(run(String.raw`printf '%s ' '\{1}' 'a\{7\}'`, ['x']), String.raw`{1} a\{7\} `);
    t.equal(run("# it's\necho {} # {} it's", ["a'b"]), "a'b\n");
    for (const command of ['(( {} > 5 ))', 'echo $(( $(echo {}) ))', '[[ {} -eq 1 ]]', 'x={}; echo $[x]'])
      t.throws(() => run(command, [items[3]]), /not run/, command);
    if (program !== 'sh') t.equal(run(String.raw`printf %s $'\'{}\'' {}`, ['a b']), "'a b'a b");
    t.equal(run('echo $(({} - 5)) {}', ['010']), '5 010\n');
  });
}
