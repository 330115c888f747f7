import t from 'tap';
import { cellsOf, ttable } from '../support/run.js';
import { programSession } from '../support/terminal.js';

t.test('a comparison that can never hold is explained, and one that can is not', async (t) => {
  const note = (where, input) => ttable(['--where', where], input);
  t.has(note('use == 10', 'disk,use\na,high\n'), {
    status: 0,
    err: 'ttable: "use" holds text such as "high", which never matches the number 10; match it with =~\n',
  });
  t.match(note('"200" == status', '{"status":200}').err, '"status" holds numbers, which never match the text "200"');
  t.equal(note('a == 1', '{"a":"x"}\n{"a":0}\n').err, '');
  t.equal(note('a == "0042" or a > 1 or b == "2030-01-02"', 'a,b\n0042,x\n').err, '');
  t.match(note('level == error', '{"level":"error"}').err, /no column is named "error".* Text goes in quotes/);
});

t.test('the --path that is suggested is one shell word, and is not suggested to a program', async (t) => {
  t.match(ttable([], '{"$(a b)":[{}]}').err, `--path '$(a b)'`);
  const library = programSession(
    t,
    `import { createTable } from 'ttable';
    const table = createTable().on('warning', () => report('warned')).on('end', () => report('ended'));
    table.resume().end('{"items":[{"a":1}]}');`,
  );
  await library.ended();
  t.strictSame(library.reports(), ['ended']);
});

t.test('text is taken for CSV only as a person would take it', async (t) => {
  const header = (...args) => cellsOf(ttable(...args).out)[0];
  t.strictSame(header([], 'proc on /proc (rw,relatime)\nsys on /sys (rw,nodev)\n'), ['value']);
  t.strictSame(header([], 'GET / 200 (X11; Linux) (KHTML, like Gecko)\n'.repeat(3)), ['value']);
  t.strictSame(header([], 'name,,\nAl,30,x\nBo,4,x\n'), ['name', '2', '3']);
  t.strictSame(header([], 'Sales,,\nRegion,2030,2031\nNorth,4,5\n'), ['Region', '2030', '2031']);
  t.strictSame(header(['ids.csv'], '', { cwd: t.testdir({ 'ids.csv': 'id\n1\n20\n' }) }), ['id']);
});

t.test('an option for a path that is not shown is pointed out', async (t) => {
  const run = (...args) => ttable(['--format', 'u.n=<%d>', ...args], '{"u":{"n":2}}');
  t.match(run().err, '"u.n" is inside another column');
  t.match(run('-c', 'u.n'), { out: '<2>', err: /^$/ });
});

t.test('--path in what is not JSON is unreadable input', async (t) => {
  t.match(ttable(['--path', 'x'], 'a,b\n1,2\n'), { status: 2, err: 'broken JSON' });
});
