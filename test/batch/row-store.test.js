import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { RowStore } from '#lib/batch/row-store';
import { drain } from '#lib/batch/stage';
import { ReadStage } from '#lib/read/read-stage';
import { ndjsonText } from '../support/arbitraries.js';
import { chunked, collectMessages, holds, rowsOf } from '../support/engine.js';

t.test('rows come back as they went in, in order and by number, from memory and from the file', (t) =>
  holds(t, 100, ndjsonText, fc.constantFrom(0, 3000, Infinity), (input, memory) => {
    const batches = [...drain(new ReadStage({}, collectMessages().reporter), chunked(input, 40))];
    const store = new RowStore(memory);
    for (const batch of batches) store.append(batch);
    assert.deepEqual(rowsOf(store.batches()), rowsOf(batches));
    for (const [row, cells] of rowsOf(batches).entries()) {
      const { batch, firstRow } = store.locate(row);
      assert.deepEqual(rowsOf([batch])[row - firstRow], cells);
    }
    store.close();
  }),
);
