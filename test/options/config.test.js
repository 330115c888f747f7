import t from 'tap';
import { cellsOf, ndjson, ttable } from '../support/run.js';

const INPUT = ndjson([
  { a: 'a1', b: 'b1', n: 1 },
  { a: 'a2', b: 'b2', n: 2 },
  { a: 'a3', b: 'b3', n: 3 },
]);

t.test('config files, defaults and flags, each over the one before', async (t) => {
  const cwd = t.testdir({
    'c.json': JSON.stringify({
      border: { vertical: '!' },
      title: 'file',
      rowLimit: 1,
      columns: { n: { header: 'N', format: '%03d' } },
    }),
    'c.mjs':
      'export default { columns: { n: { formatter: (n, i) => n * 10 + i } }, where: (row) => row.n > 1, footer: (info) => "of " + info.totalRows };',
    'bad.json': '{"columns":{"n":{"aligment":"left"}}}',
    'broken.json': '{"title":',
  });
  const run = (args, env) => ttable(args, INPUT, { cwd, env });
  t.match(run(['--config', 'c.json', '--border', 'outline']).out, /^file\n.*\n! a.* N !\n! a1.* 001 !\n└/);
  t.match(run(['--config', 'c.json', '--format', '%.1f'], { TTABLE_OPTS: `--title 'two words' --bar absent` }), {
    out: /^two words\n[\s\S]* 1\.0 /,
    status: 0,
  });
  t.match(run(['--title', 'flag'], { TTABLE_OPTS: '--title x' }).out, /^flag\n/);
  t.strictSame(cellsOf(run(['--config', 'c.mjs', '-c', 'n']).out).flat(), ['n', '20', '31', 'of 2']);
  t.has(run(['--config', 'bad.json']), {
    status: 2,
    out: '',
    err: 'ttable: bad.json: unknown option columns.n.aligment; did you mean alignment?\n',
  });
  t.match(run(['--config', 'broken.json']), { status: 2, err: /^ttable: broken.json: not JSON .*\n$/ });
  t.match(run([], { TTABLE_OPTS: '--strip' }), {
    status: 2,
    err: /TTABLE_OPTS: unknown flag --strip; did you mean --stripe/,
  });
});
