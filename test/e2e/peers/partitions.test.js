import t from 'tap';
import { rowsOfQuery, writeParquet } from '../../support/duckdb.js';
import { linesOf, ttable } from '../../support/run.js';

const ROWS = `SELECT i::INTEGER AS id, nullif(2029 + i % 3, 2029) AS year, DATE '2031-02-27' + (i % 4)::INTEGER AS day,
  ['00501', 'a/b c%=+é語', NULL, '', '10001'][i % 5 + 1] AS zip, 'row ' || i AS text FROM range(70) AS rows(i)`;

const FILTERS = {
  true: 'true',
  'year == 2031 and id > 20': 'year = 2031 AND id > 20',
  'zip == "00501" or id < 9': "zip = '00501' OR id < 9",
  'day >= "2031-03-01" and year == null': "day >= '2031-03-01' AND year IS NULL",
};

for (const options of ['', ', WRITE_PARTITION_COLUMNS true'])
  t.test(`a folder that DuckDB wrote with PARTITION_BY${options} reads as DuckDB reads it`, async (t) => {
    const folder = await writeParquet(`${t.testdir()}/t`, ROWS, `PARTITION_BY (year, day, zip)${options}`);
    for (const [where, sql] of Object.entries(FILTERS)) {
      const theirs = await rowsOfQuery(`SELECT to_json(t) FROM '${folder}/**/*.parquet' t WHERE ${sql} ORDER BY id`);
      const { out, err, status } = ttable([folder, '--where', where, '--sort', 'id', '-t', 'ndjson']);
      t.ok(theirs.length > 3);
      t.strictSame(
        [linesOf(out).map((line) => JSON.parse(line)), err, status],
        [theirs.map(([json]) => JSON.parse(json)), '', 0],
        where,
      );
    }
  });
