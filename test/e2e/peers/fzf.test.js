import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { holds } from '../../support/engine.js';
import { linesOf, needs, runProgram, tpick } from '../../support/run.js';
import { matches } from '../../support/search.js';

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

t.test('the set of matches is that of fzf, for each form of query', needs('fzf'), async (t) => {
  const lines = fc.sample(fc.string({ unit: fc.constantFrom(..."abcABx/. $!'"), minLength: 1, maxLength: 8 }), {
    seed: 1,
    numRuns: 1500,
  });
  const queries = [
    'ab',
    'aB',
    "'ab",
    '^ab',
    'ab$',
    '^ab$',
    '!ab',
    "!'ab",
    '!^a',
    '!b$',
    'a b !c',
    '^a | b$ x',
    'a | !b | c',
    'a\\ b',
    '$',
    'a$b',
    "'a$",
    '!!a',
    '| a',
    'a |',
    "' ^",
  ];
  for (const query of queries) {
    for (const [flags, options] of [
      [[], {}],
      [['-e', '-i'], { exact: true, ignoreCase: true }],
    ]) {
      const expected = linesOf(runProgram('fzf', [...flags, '-f', query], `${lines.join('\n')}\n`).out);
      t.strictSame(matches(lines, query, options).sort(), expected.sort(), `${flags} ${query}`);
    }
  }
});
