import { readFileSync, writeFileSync } from 'node:fs';
import { parquetMetadata } from 'hyparquet';
import t from 'tap';
import { writeParquet } from '../../support/duckdb.js';
import { render } from '../../support/engine.js';
import { linesOf, shell, ttable } from '../../support/run.js';

const folder = t.testdir();

let files = 0;

const parquet = (query, options) => writeParquet(`${folder}/${files++}.parquet`, query, options);

const LOG = `SELECT i AS id, md5(i::TEXT) AS hash, {name: 'u' || i % 3, 'x.y': i % 2} AS user FROM range(100000) AS rows(i)`;

const log = await parquet(LOG, 'ROW_GROUP_SIZE 10240');

t.test('a file, a redirection, a pipe and gzip give the same rows', async (t) => {
  const ways = [
    'ttable $F "$P"',
    'ttable $F < "$P"',
    'cat "$P" | ttable $F',
    'gzip -1 < "$P" > "$P.gz"; ttable $F "$P.gz"',
  ];
  for (const command of ways) {
    const { out, err } = shell(command, '', { env: { P: log, F: '-c id,user.name --tail 1 -t csv' } });
    t.strictSame([out, err], ['id,user.name\n99999,u0\n', ''], command);
  }
  t.equal(ttable(['--agg', 'count', '-t', 'csv', log, log]).out, 'count\n200000\n');
  t.match(ttable(['--explain', log]).out, /format: +parquet, by its content/);
  t.match(ttable(['--from', 'csv', log]), { err: /this is Parquet data/, status: 2 });
  t.equal(ttable(['-t', 'ndjson'], 'PAR1,PAR2\n1,2\n').out, '{"PAR1":"1","PAR2":"2"}\n');
});

/** A copy in which the pages of some columns are overwritten, so that to read them is to fail. */
function spoiled(path, isSpoiled) {
  const bytes = readFileSync(path);
  for (const [group, { columns }] of parquetMetadata(bytes).row_groups.entries()) {
    for (const { meta_data: chunk } of columns.filter(({ meta_data }) =>
      isSpoiled(meta_data.path_in_schema[0], group),
    )) {
      const start = Number(chunk.dictionary_page_offset ?? chunk.data_page_offset);
      bytes.fill(0xff, start, start + Number(chunk.total_compressed_size));
    }
  }
  writeFileSync(`${folder}/${files}.parquet`, bytes);
  return `${folder}/${files++}.parquet`;
}

t.test('only the row groups and the columns that are needed are read', async (t) => {
  const afterFirst = spoiled(log, (_, group) => group > 0);
  t.match(ttable(['-n', '10', afterFirst]), { err: /^$/, status: 0 });
  const { out, err, status } = ttable(['-t', 'csv', afterFirst]);
  t.strictSame([linesOf(out).length, status], [10_241, 2], 'the rows before damage are shown');
  t.match(err, /^ttable: .*: the Parquet data is damaged: in column "id", a page's header cannot be decoded\n$/);

  const noHash = spoiled(log, (column) => column === 'hash');
  const whole = render(readFileSync(log), { to: 'ndjson', rowLimit: 5000 }).out;
  const UNSORTED_GROUPS =
    "ttable: these are the first 5 of 6 groups in input order, not the largest; for those, add -s 'sum(.id):desc'\n";
  const FLAGS = [
    ['-c', 'id'],
    ['--exclude', 'hash'],
    ['-c', '.id', '--where', '.id > 7'],
    ['-g', '.user', '--agg', 'sum(.id)', '--where', '.id < 5000'],
    ['-c', '.user["x.y"]', '--where', 'id > 7'],
    ['-c', 'user.*', '--sort', 'id:desc', '--where', 'id < 9'],
    ['-c', 'us*.name', '--flatten'],
    ['-c', 'user.name', '--exclude', 'user'],
    ['--group', 'user.name', '--agg', 'max(id)', '--where', 'id < 5000'],
    ['-c', 'id', '--row-style', 'red if user.name == "u1"', '--color', 'always'],
  ];
  for (const flags of FLAGS) {
    const outcome = ({ out, err }) => [out, err];
    t.strictSame(
      outcome(ttable([...flags, '-n', '5', noHash])),
      [ttable([...flags, '-n', '5'], whole).out, flags[0] === '-g' ? UNSORTED_GROUPS : ''],
      `${flags}`,
    );
  }
  t.match(ttable(['-c', 'hsah', noHash]), { err: /did you mean "hash"/, status: 2 });
  t.match(ttable(['-c', 'hsah', '--flatten', '-n', '1', log]).err, /did you mean "hash"/);
  t.has(ttable(['-x', 'hash', '--flatten', '-n', '1', log]), { err: '', status: 0 });
});

t.test('a condition skips row groups by their statistics, and gives the same rows', async (t) => {
  const path = await parquet(
    `SELECT i AS id, (i / 10)::FLOAT AS f, (i / 100)::DECIMAL(9,2) AS d, TIMESTAMP '2031-03-04' + i * INTERVAL 1 MINUTE AS ts,
      DATE '2031-03-04' + (i // 100)::INT AS day, CASE WHEN i = 5 THEN '13/01/2031' ELSE '0' || 1 + i % 2 || '/0' || 2 - i % 2 || '/2031' END AS dmy
      FROM range(8192) AS rows(i)`,
    'ROW_GROUP_SIZE 2048, COMPRESSION uncompressed',
  );
  const bytes = readFileSync(path);
  const conditions = [
    'id > 6143',
    'id >= 6143',
    '2048 == id',
    'id <= 2048 and id > 2040',
    'f <= 204.8',
    'f >= 614.3',
    'd == 20.47',
    'id > 9000',
    'ts >= "2031-03-08T06:23"',
    'ts < "2031-03-05T11:09+01:00"',
    'day == "2031-03-24"',
    'id < 5 or id > 8190',
    'id > 8000 and dmy < "2031-02-01"',
  ];
  for (const where of conditions) {
    // No group is skipped if a column is added.
    const unskipped = render(bytes, { where, add: 'extra=1', exclude: ['extra'], to: 'csv' });
    t.strictSame(render(bytes, { where, to: 'csv' }), unskipped, where);
  }
  const [first] = parquetMetadata(new Uint8Array(bytes).buffer).row_groups;
  const start = Number(first.columns[0].meta_data.data_page_offset);
  const damaged = Buffer.from(bytes).fill(0xff, start + 6, start + 100);
  for (const where of ['id > 8190', 'ts > "2031-03-09 16:30"', 'd > 81.9'])
    t.strictSame(render(damaged, { where, select: ['id'], to: 'csv' }), { out: 'id\n8191\n', messages: [] }, where);
  t.match(render(damaged, { where: 'id < 5' }).messages, [/damaged/]);
});

t.test('a large file gives the same output whether or not memory is reused', async (t) => {
  for (const [flags, config] of [
    [[], {}],
    [['--sort', 'hash', '-t', 'ndjson'], { sort: 'hash', to: 'ndjson' }],
  ])
    t.ok(ttable([...flags, log]).out === render(readFileSync(log), config).out);
});
