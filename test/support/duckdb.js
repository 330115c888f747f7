// Uses DuckDB to write Parquet files for the tests, and as the reference for the values in a Parquet file.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { parseExactly } from './arrow-oracle.js';
import { render } from './engine.js';
import { linesOf } from './run.js';

const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

/** A query for some rows with a column of each type. */
export const ALL_TYPES = (rows) => `SELECT
  i::INTEGER - 5 AS int, (i * 3074457345618258 - 9223372036854775807)::BIGINT AS big, (255 - i % 256)::UTINYINT AS byte,
  (18446744073709551615 - i)::UBIGINT AS ubig, (4294967295 - i)::UINTEGER AS uint, nullif(i % 3, 1) = 0 AS flag,
  (i / 7)::FLOAT AS float, i / 7 AS double, (i / 8 - 9)::DECIMAL(9, 3) AS small, (i - 99)::DECIMAL(18, 4) AS medium,
  (i - 50)::DECIMAL(38, 10) * 12345678901234 AS large, DATE '1969-12-01' + i::INTEGER AS date,
  TIME '01:02:03.5' + to_microseconds(i) AS time, TIMESTAMP '1969-12-31 23:59:00' + to_microseconds(i * 999983) AS micros,
  make_timestamp_ns(i * 1000000007 + 1) AS nanos, to_timestamp(i) AS zoned, md5(i::TEXT)::UUID AS id,
  CASE WHEN i % 5 > 0 THEN '行 ' || i || chr(9) END AS text, ['a', 'b', ''][i % 3 + 1] AS few, encode('b' || i) AS blob,
  CASE WHEN i % 7 > 0 THEN [nullif(n, 2) FOR n IN range(i % 4)] END AS list,
  CASE WHEN i % 6 > 0 THEN {a: nullif(i % 4, 0), b: [[], [{c: i::TEXT}, NULL], NULL][:i % 4]} END AS struct,
  MAP {'k' || i % 2: [i], 'z': NULL} AS map
  FROM range(${rows}) AS rows(i)`;

export async function rowsOfQuery(query) {
  return (await connection.runAndReadAll(query)).getRows();
}

export async function writeParquet(path, query, options = '') {
  await connection.run(`COPY (${query}) TO '${path}' (FORMAT parquet${options && `, ${options}`})`);
  return path;
}

/** Converts an ISO timestamp to nanoseconds since 1970, or a time of day to nanoseconds since midnight. */
function nanoseconds(text) {
  const [, whole, fraction = ''] = /^(.*?)(?:\.(\d+))?Z?$/.exec(text);
  const milliseconds = Date.parse(`${whole.includes('T') ? whole : `1970-01-01T${whole}`}Z`);
  return BigInt(milliseconds) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}

function assertValue(actual, expected, type) {
  if (expected === null || actual === null) return assert.equal(actual, expected);
  const same = (theirs) => assert.equal(actual, theirs);
  const each = (items, check) => {
    assert.equal(actual.length, items.length);
    for (const [at, item] of items.entries()) check(actual[at], item, at);
  };
  const name = /^[A-Z_]+(?: WITH TIME ZONE)?/.exec(`${type}`)[0];
  if (expected.items) return each(expected.items, (own, item) => assertValue(own, item, type.valueType));
  if (name === 'MAP')
    return each(expected.entries, ([key, own], { key: theirKey, value }) => {
      assertValue(/^(STRUCT|MAP)|\]$/.test(`${type.keyType}`) ? parseExactly(key) : key, theirKey, type.keyType);
      assertValue(own, value, type.valueType);
    });
  if (name === 'STRUCT')
    return each(type.entryNames, ([key, own], theirKey, at) => {
      assert.equal(key, theirKey);
      assertValue(own, expected.entries[key], type.entryTypes[at]);
    });
  if (name === 'FLOAT' || name === 'DOUBLE')
    return assert.equal(name === 'FLOAT' ? Math.fround(actual) : Number(actual), expected);
  if (name === 'BLOB') return same(`0x${Buffer.from(expected.bytes).toString('hex')}`);
  // DuckDB truncates Parquet's legacy INT96 timestamps to microseconds.
  if (name.startsWith('TIME'))
    return assert.equal(nanoseconds(actual) / (expected.nanos ? 1n : 1000n), expected.nanos ?? expected.micros);
  return same(typeof expected === 'boolean' ? expected : `${expected}`);
}

/** Asserts that every value of a file is the one that DuckDB reads, and returns how many rows there are. */
export async function assertAgrees(path) {
  const result = await connection.runAndReadAll(`FROM read_parquet('${path}')`);
  const [types, rows] = [result.columnTypes(), result.getRows()];
  const { out, messages } = render(readFileSync(path), { to: 'ndjson' });
  const lines = linesOf(out);
  assert.deepEqual([messages, lines.length], [[], rows.length]);
  for (const [row, line] of lines.entries()) {
    const cells = parseExactly(line);
    assert.deepEqual(
      cells.map(([name]) => name),
      result.columnNames(),
    );
    for (const [at, [, cell]] of cells.entries()) assertValue(cell, rows[row][at], types[at]);
  }
  return rows.length;
}
