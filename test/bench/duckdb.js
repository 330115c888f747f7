// The fastest peer: DuckDB, given the schema of the log rows. Usage: node duckdb.js WORK [FILE]
import { DuckDBInstance } from '@duckdb/node-api';

const COLUMNS = {
  id: ['BIGINT', 7],
  ts: ['VARCHAR', 24],
  level: ['VARCHAR', 5],
  status: ['INTEGER', 6],
  ms: ['DOUBLE', 7],
  ok: ['BOOLEAN', 5],
  user: ['VARCHAR', 11],
  msg: ['VARCHAR', 35],
};
const [work, file = '/dev/stdin'] = process.argv.slice(2);
const columns = Object.entries(COLUMNS);
const cells = columns.map(([name, [, width]]) => `rpad("${name}"::VARCHAR, ${width}, ' ')`).join(`, ' │ ', `);
const schema = columns.map(([name, [type]]) => `"${name}": '${type}'`).join(', ');
const rows = file.endsWith('.parquet') ? `read_parquet('${file}')` : `read_ndjson('${file}', columns = {${schema}})`;

const [query, options = 'FORMAT csv'] = {
  table: [`SELECT concat('│ ', ${cells}, ' │') FROM ${rows}`, `FORMAT csv, HEADER false, QUOTE ''`],
  ndjson: [`FROM ${rows}`, 'FORMAT json'],
  csv: [`FROM ${rows}`],
  where: [`FROM ${rows} WHERE ms > 900`],
  regex: [`FROM ${rows} WHERE regexp_matches(msg, 'time\\w+ (retry|flush)')`],
  sort: [`FROM ${rows} ORDER BY ms`],
  summary: [`FROM (SUMMARIZE FROM ${rows})`],
  group: [`SELECT level, status, count(*), avg(ms) FROM ${rows} GROUP BY level, status`],
  'to-parquet': [`SELECT * REPLACE (ts::TIMESTAMP AS ts) FROM ${rows}`, 'FORMAT parquet'],
}[work];
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(`COPY (${query}) TO '/dev/stdout' (${options}, USE_TMP_FILE false)`);
