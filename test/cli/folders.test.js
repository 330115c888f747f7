import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { createTable } from 'ttable';
import { linesOf, range, shell, ttable } from '../support/run.js';

/** Writes files by their paths, and returns a function that runs ttable among them, for CSV unless a flag says otherwise. */
function among(t, files) {
  const cwd = t.testdir();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(`${cwd}/${path}`), { recursive: true });
    writeFileSync(`${cwd}/${path}`, content);
  }
  return Object.assign((...args) => ttable(['-t', 'csv', ...args], '', { cwd }), { cwd });
}

const row = (id) => `{"id":${id}}\n`;
/** Reading this file is an error. */
const BROKEN = 'PAR1\0\0\0\0 cut off';

t.test('a folder is its data files, in natural order', async (t) => {
  const run = among(t, {
    'd/10.json': row(4),
    'd/9/a.ndjson.gz': gzipSync(row(3)),
    'd/2.csv': 'id\n2\n',
    'd/1.log.1': row(1),
    'd/.hidden.json': BROKEN,
    'd/_SUCCESS': BROKEN,
    'd/_temporary/a.json': BROKEN,
    'd/README.md': BROKEN,
    'd/2.csv.crc': BROKEN,
    'd/notes.txt': BROKEN,
    'logs/syslog': row(1),
    'logs/plot.png': BROKEN,
    'hive/_k=1/000000_0': row(1),
    'hive/_k=2/a.json': row(2),
    'hive/_delta_log/0.json': BROKEN,
    'empty/sub/_SUCCESS': '',
  });
  t.match(run('d'), { status: 0, out: /^id\n1\n2\n3\n4\n$/, err: /^.*1 file that may not be data: d\/notes.txt\n$/ });
  t.match(run('logs/', '-c', '_file'), { status: 0, out: /^_file\nlogs\/syslog\n$/, err: /plot.png/ });
  t.match(run('hive'), { out: 'id,_k\n1,1\n2,2\n', err: /Delta Lake/ });
  t.match(run('empty', 'logs'), { status: 2, out: 'id\n1\n', err: /empty: this folder has no data files/ });
});

t.test('links are followed, but repeat no rows', async (t) => {
  const run = among(t, { 'd/k=2/a.json': row(2), 'other/a.json': row(1), 'sibling.json': BROKEN });
  const links = {
    'd/a-latest': 'k=2',
    'd/k=1': '../other',
    'd/k=2/up': '../..',
    'other/self': '.',
    'd/b.json': 'k=2/a.json',
  };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, `${run.cwd}/${path}`);
  t.match(run('d'), { status: 0, out: /^id,k\n1,1\n2,2\n$/, err: /4 links that would repeat rows/ });
  symlinkSync('loop.json', `${run.cwd}/d/loop.json`);
  t.match(run('d'), { status: 2, out: 'id,k\n1,1\n2,2\n', err: /d\/loop.json: cannot be read/ });
});

t.test('an unreadable folder is reported', { skip: process.getuid() === 0 && 'root reads any folder' }, async (t) => {
  const run = among(t, { 'd/k=1/a.json': row(1), 'd/k=2/a.json': row(2) });
  chmodSync(`${run.cwd}/d/k=1`, 0);
  const [all, filtered] = [run('d'), run('d', '--where', 'k == 2')];
  chmodSync(`${run.cwd}/d/k=1`, 0o700);
  t.match(all, { status: 2, out: 'id,k\n2,2\n', err: /k=1\/: cannot be read: permission denied/ });
  t.match(filtered, { status: 0, out: 'id,k\n2,2\n', err: /^$/ });
});

t.test('name=value folders are columns', async (t) => {
  const run = among(t, {
    'd/zip=00501/n=9007199254740993/a%20b=%E8%AA%9E%2F+/x=y.json': row(1),
    'd/zip=10001/n=NULL/a%20b=100%25%FF%/a.json': row(2),
    'd/zip=__HIVE_DEFAULT_PARTITION__/n=-1/a%20b=/a.json': row(3),
    'own/k=1/a.csv': 'k,id\n01,1\n',
    'own/k=2/a.csv': 'k,id\n7,2\n',
    'own/z.csv': 'k,id\n3,3\n',
  });
  t.strictSame(linesOf(run('d', '-t', 'ndjson').out), [
    '{"id":1,"zip":"00501","n":9007199254740993,"a b":"語/+"}',
    '{"id":2,"zip":"10001","n":null,"a b":"100%25%FF%"}',
    '{"id":3,"zip":null,"n":-1,"a b":""}',
  ]);
  t.match(run('own'), {
    out: 'k,id\n1,1\n2,2\n3,3\n',
    err: /^.*k=2\/a.csv: column "k" is 2 in the path but 7 in the file,.*\n$/,
  });
  t.equal(run('own', '--where', 'k == 3').out, 'k,id\n3,3\n', 'a path without the name rules nothing out');
  t.equal(run('own/k=1/a.csv', 'own/k=2/a.csv').out, 'k,id\n1,1\n2,2\n');
  t.equal(run('own/k=2/a.csv', 'own/z.csv').out, 'k,id\n7,2\n3,3\n');
  t.equal(run('own/k=2/a.csv').out, 'k,id\n7,2\n');
});

t.test('a filter opens no file that it rules out', async (t) => {
  const run = among(t, {
    'd/year=2030/day=25-02-2030/a.parquet': BROKEN,
    'd/year=2031/day=01-02-2031/a.json': row(1) + row(2),
    'd/year=2031/day=02-01-2031/a.json': row(3),
  });
  const ids = (...args) => {
    const { out, err, status } = run('d', '-c', 'id', '--where', ...args);
    return status === 0 ? linesOf(out).slice(1).join() + err : 'opened';
  };
  t.equal(ids('year == 2031 && id > 1'), '2,3');
  t.equal(ids('!(year < 2031 || id == 2)'), '1,3');
  t.equal(ids('day > "2031-01-15"'), '1,2', 'a skipped path still proves that the day comes first');
  t.equal(ids('day > "2031-01-15"', '--flatten', '--add', 'n = 1'), '1,2');
  t.match(ids('year == "2031"'), /leave out the quotes[\s\S]*rules out every file/);
  t.equal(ids('year == "2031"', '--type', 'year=text'), '1,2,3');
  t.equal(ids('year == 2031 || id == 1'), 'opened');
  t.equal(ids('year == 2031', '--add', 'year = year + 1'), 'opened');
  t.equal(ids('year == 2031', '--key', 'id'), 'opened');
});

t.test('skipping files never changes the rows', async (t) => {
  const values = { a: ['1', '2', 'NULL'], b: ['01', '1K', 'x'], c: ['01-02-2031', '25-01-2031'] };
  const paths = values.a.flatMap((a) => values.b.flatMap((b) => values.c.map((c) => `a=${a}/b=${b}/c=${c}/f.json`)));
  const { cwd } = among(t, Object.fromEntries([...paths, 'z.json'].map((path, at) => [path, row(at) + row(-at)])));
  const tests = [
    'a == 1',
    'a != 2',
    'a == null',
    'a == "1"',
    'a + id > 3',
    'id > 0',
    'b > 500',
    'b == "01"',
    'b =~ "K"',
    'c < "2031-01-30"',
    'a in [2, 3]',
    '(a ?? 2) == 2',
    'a == b',
    'a',
  ];
  const { condition } = fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...tests),
      tie('condition').map((inner) => `!(${inner})`),
      fc.tuple(tie('condition'), fc.constantFrom('&&', '||'), tie('condition')).map((parts) => `(${parts.join(' ')})`),
    ),
  }));
  const options = fc.constantFrom(
    {},
    { flatten: true },
    { sort: 'c' },
    { allColumns: { type: 'text' } },
    { add: 'a = id' },
  );
  const rowsWhere = (where, own) =>
    text(createTable({ files: [cwd], where, to: 'ndjson', ...own }).on('warning', () => {}));
  // A test of `id` may hold in any file, so none is skipped.
  for (const [where, own] of fc.sample(fc.tuple(condition, options), { numRuns: 30, seed: 1 }))
    t.equal(await rowsWhere(where, own), await rowsWhere(`(${where}) || id == 999`, own), where);
});

t.test('folders work wherever several files do', async (t) => {
  const log = (...seconds) => seconds.map((second) => `2031-03-04T09:00:0${second}Z ERROR e${second}\n`).join('');
  const run = among(t, { 'd/host=a/app.log': log(1, 3), 'd/host=b/app.log': log(2), 'none/.keep': '' });
  t.equal(run('d', '--merge', '--level', 'error', '-c', 'host,_msg').out, 'host,_msg\na,e1\nb,e2\na,e3\n');
  t.equal(run('d', '--live', '--key', 'host', '-c', 'host,_msg').out, 'host,_msg\na,e3\nb,e2\n');
  t.match(run('d', '--merge', '--where', 'host == "c"', '--agg', 'count'), { status: 0, out: 'count\n0\n' });
  t.match(run('d', '--tile', 'column', '-t', 'table').out, /d\/host=a\/app.log[\s\S]*│ host │[\s\S]*d\/host=b/);
  t.equal(await text(createTable({ files: [`${run.cwd}/d`], group: 'host', to: 'csv' })), 'host,count\na,2\nb,1\n');
  await t.rejects(text(createTable({ files: [`${run.cwd}/none`] })), /no data files/);
  t.equal(ttable(['--get-yargs-completions', 'ttable', 'd', '-c', 'ho'], '', { cwd: run.cwd }).out, 'host\n');
});

t.test('many files need few descriptors', async (t) => {
  const { cwd } = among(t, Object.fromEntries(range(200, (at) => [`k=${at}/a.json`, row(at)])));
  t.equal(shell(`ulimit -n 64; ttable . --agg 'sum(k)' -t csv`, '', { cwd }).out, 'sum(k)\n19900\n');
});
