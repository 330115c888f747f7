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
const rows = `read_ndjson('${file}', columns = {${schema}})`;

const [query, options = 'FORMAT csv'] = {
  table: [`SELECT concat('│ ', ${cells}, ' │') FROM ${rows}`, `FORMAT csv, HEADER false, QUOTE ''`],
  sort: [`FROM ${rows} ORDER BY ms`],
  summary: [`FROM (SUMMARIZE FROM ${rows})`],
  group: [`SELECT level, status, count(*), avg(ms) FROM ${rows} GROUP BY level, status`],
  'to-parquet': [`SELECT * REPLACE (ts::TIMESTAMP AS ts) FROM ${rows}`, 'FORMAT parquet'],
  'from-parquet': [`FROM read_parquet('${file}')`],
}[work];
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(`COPY (${query}) TO '/dev/stdout' (${options}, USE_TMP_FILE false)`);
