// The fastest peer: DuckDB, given the schema and the widths of the log rows. Usage: node duckdb.js [FILE]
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
const columns = Object.entries(COLUMNS);
const cells = columns.map(([name, [, width]]) => `rpad("${name}"::VARCHAR, ${width}, ' ')`).join(`, ' │ ', `);
const schema = columns.map(([name, [type]]) => `"${name}": '${type}'`).join(', ');
const rows = `read_ndjson('${process.argv[2] ?? '/dev/stdin'}', columns = {${schema}})`;

const connection = await (await DuckDBInstance.create()).connect();
await connection.run(
  `COPY (SELECT concat('│ ', ${cells}, ' │') FROM ${rows}) TO '/dev/stdout' (FORMAT csv, HEADER false, QUOTE '', USE_TMP_FILE false)`,
);
