import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { expandCommand } from '#lib/pick/expand-command';
import { Search } from '#lib/pick/match/search';
import { holds } from '../support/engine.js';
import { linesOf, ndjson, range, runProgram, tpick } from '../support/run.js';
import { finished, itemsOf, listOf, matches } from '../support/search.js';

t.test('A beats B', async (t) => {
  const contests = [
    ['amo', 'app/models/order.rb', 'xamxxo.rb'],
    ['fb', 'foo_bar_long', 'afxb'],
    ['fb', 'myFooBar', 'offbeat'],
    ['main', 'src/main.c', 'domain.c'],
    ['abc', 'xxabcxx', 'xaxbxc'],
    ['test', 'tests', 'tests.txt'],
    ['ab', 'a_xxxxxxxx/ab', 'a_xb'],
    ['read', 'docs/readme', 'docs/thread'],
  ];
  for (const [query, better, worse] of contests) t.strictSame(matches([worse, better], query), [better, worse], query);
  t.strictSame(matches(['b1', 'a1'], '1'), ['b1', 'a1'], 'then the earlier');
});

t.test('smart case, accents and other scripts', async (t) => {
  const lines = ['Crème', 'cre\u0300me', 'ПРИВЕТ', 'привет', '日本語', '本日'];
  t.strictSame(matches(lines, "'creme"), ['Crème', 'cre\u0300me']);
  t.strictSame(matches(lines, 'Crè'), ['Crème']);
  t.strictSame(matches(lines, 'пвт'), ['ПРИВЕТ', 'привет']);
  t.strictSame(matches(lines, 'П'), ['ПРИВЕТ']);
  t.strictSame(matches(lines, '日本'), ['日本語']);
  t.strictSame(
    [...finished(listOf([]), 'ce語').matcher.marks('a🙂 Crème 語')].sort((a, b) => a - b),
    [4, 6, 10],
  );
});

const words = fc.string({ unit: fc.constantFrom(...'abcAB/_. é'), maxLength: 9 });
t.test('narrowing an earlier search, even a cancelled one, finds what a fresh one does', (t) =>
  holds(
    t,
    400,
    fc.array(words, { size: 'medium' }),
    fc.string({ unit: fc.constantFrom(..."abB '^$!|"), maxLength: 6 }),
    fc.nat(3),
    (lines, query, steps) => {
      const list = listOf(lines);
      let search;
      for (let length = 0; length < query.length; length++) {
        search = new Search(list, query.slice(0, length), {}, search);
        for (let step = 0; step < steps; step++) search.step();
        list.addAll([lines[length] ?? 'ab']);
      }
      assert.deepEqual(itemsOf(finished(list, query, {}, search)), itemsOf(finished(list, query)));
    },
  ),
);

t.test('the best kept in order agree with the full sort, and with each position', async (t) => {
  const lines = range(900, (i) => `${'x'.repeat(i % 5)}a${'-'.repeat((i * 7) % 4)}b`);
  for (const reversed of [false, true]) {
    const search = finished(listOf(lines), 'ab', { reversed });
    t.equal(new Set(itemsOf(search)).size, 900);
    t.ok(itemsOf(search).every((item, position) => search.positionOf(item) === position));
  }
});

t.test('--filter, with fields and records', async (t) => {
  const filter = (input, ...args) => tpick(args, input).out;
  t.equal(filter('a:x:1\nx:b:2\n', '-f', 'x', '-d', ':', '--nth', '2', '--accept-nth', '1,3'), 'a:1\n');
  t.equal(filter('h\nx a\na x\n', '-f', '^a', '--with-nth', '-1', '--header-lines', '1', '--print-query'), '^a\nx a\n');
  t.equal(filter('ab\0a\nb\0c\0', '-f', 'b', '--read0', '--print0', '--tac', '--no-sort'), 'a\nb\0ab\0');
  t.equal(filter('\x1b[31mred\x1b[0m\nm3\n', '-f', '!3', '--ansi'), 'red\n');
  t.equal(filter('[1].txt\n{"a":1}.txt\n', '-f', 'txt', '--print-index'), '0\n1\n');
  t.equal(filter('[\nawk\n', '-f', 'a'), 'awk\n');

  const records = '{"status": "err", "o":{"key":"val"}, "n":1.50}\n{"status":"ok","msg":"no err"}\n';
  t.equal(filter(records, '-f', 'status:err', '-c', 'status'), linesOf(records)[0].concat('\n'));
  t.equal(filter(records, '-f', 'err', '-o', 'status', '--no-sort'), 'err\nok\n');
  t.equal(filter(records, '-f', 'val', '-o', 'o.key'), 'val\n');
  t.has(tpick(['-f', 'key | status | {'], records), { out: '', status: 1 });
  t.equal(filter('[\n  {"a": 1.0},\n  {"a": 2}\n]', '-f', '', '-s', 'a:desc'), '{"a":2}\n{"a":1.0}\n');
  t.equal(filter('a;b\n1;x\n', '-f', 'x', '--from', 'csv', '-d', ';'), ndjson([{ a: '1', b: 'x' }]));
});

t.test('with no terminal', async (t) => {
  const detached = (args, input) => tpick(args, input, { detached: true });
  t.match(detached([], 'a\n'), { status: 2, out: /^$/, err: /^tpick: there is no terminal.*\n$/ });
  t.match(detached(['--mutli'], 'a\n'), { status: 2, err: /did you mean --multi/ });
  t.match(detached(['-o', 'PID'], 'a\n'), { status: 2, err: /--from text/ });
  t.has(detached(['--sync'], ''), { status: 1, out: '', err: '' });
  t.has(detached(['-1', '-q', 'b'], 'a\nb\n'), { status: 0, out: 'b\n' });
  t.has(detached(['-0', '-q', 'z'], 'a\nb\n'), { status: 1, out: '' });
});

t.test('in a preview command the item is one word of text, whatever quotes it stands in', async (t) => {
  const item = Buffer.from('-n it\'s "$(echo no)" `id` * \\ \xff%s\n', 'latin1');
  const commands = [
    'printf "<%s>" {}',
    'printf "<%s>" "{}"',
    "printf '<%s>' '{}'",
    'printf %s "$(printf "<%s>" {})"',
    `: "it's" '{print}'; printf "<%s>" {}`,
  ];
  for (const command of commands) {
    const { bytes } = runProgram('sh', ['-c', expandCommand(command, (name) => (name === '' ? item : undefined))]);
    t.equal(bytes.toString('latin1'), `<${item.toString('latin1')}>`, command);
  }
});

t.test('tpick: a tiebreak among records, a column that is absent, and a stray word', async (t) => {
  const records = ndjson([{ a: 'xxx sage' }, { a: 'sage xxx' }]);
  t.equal(tpick(['-f', 'sage', '--tiebreak', 'begin', '-o', 'a'], records).out, 'sage xxx\nxxx sage\n');
  t.match(tpick(['-f', 'sage', '-o', 'b'], records), { err: /no such column|no column/, status: 2 });
  t.match(tpick(['herbs.txt'], ''), { err: /the items come on standard input/, status: 2 });
});
