import assert from 'node:assert/strict';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import t from 'tap';
import { render } from '../../support/engine.js';
import { linesOf, ndjson } from '../../support/run.js';

const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

const listOf = (item) => fc.option(fc.array(fc.option(item), { maxLength: 4 }));
const item = fc.record({ sku: fc.string({ unit: 'grapheme', maxLength: 3 }), parts: listOf(fc.integer()) });
const table = fc.array(fc.record({ items: listOf(item), tags: listOf(fc.string()) }, { requiredKeys: [] }), {
  minLength: 1,
  maxLength: 8,
});

/** Joins each row with the items of a list, in order, and keeps a row that has none. */
const join = (list, name) =>
  `LEFT JOIN LATERAL (SELECT unnest(${list}) AS ${name}, generate_subscripts(${list}, 1) AS ${name}_at) ON true`;
const SCHEMA = '[{"id":"INT","items":[{"sku":"TEXT","parts":["INT"]}],"tags":["TEXT"]}]';
const QUERY = `SELECT id, item.sku, part, tag FROM (SELECT unnest(from_json($1::JSON, '${SCHEMA}'), max_depth := 2))
  ${join('items', 'item')} ${join('item.parts', 'part')} ${join('tags', 'tag')} ORDER BY id, item_at, part_at, tag_at`;

t.test('--explode gives the rows of a left join with unnest', async (t) => {
  const select = ['id', 'items.sku', 'items.parts', 'tags'];
  const config = { explode: ['items', 'items.parts', 'tags'], select, to: 'ndjson' };
  const agrees = async (records, chunkSize) => {
    const rows = records.map((record, id) => ({ id, ...record }));
    const ours = linesOf(render(ndjson(rows), config, chunkSize).out).map((line) => JSON.parse(line));
    assert.deepEqual(
      ours.map((row) => select.map((name) => row[name] ?? null)),
      (await duckdb.runAndReadAll(QUERY, [JSON.stringify(rows)])).getRowsJS(),
    );
  };
  await t.resolves(
    fc.assert(fc.asyncProperty(table, fc.constantFrom(16, Infinity), agrees), {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Math.ceil(40 * Number(process.env.FUZZ_RUNS ?? 1)),
    }),
  );
});
