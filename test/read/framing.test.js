import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { Failure } from '#lib/base/failure';
import { decompressed } from '#lib/read/source/compression/decompress';
import { damaged } from '../support/arbitraries.js';
import { chunked } from '../support/engine.js';
import { ndjson, needs, range, tpick, ttable } from '../support/run.js';

const ROWS = ndjson(range(9, (a) => ({ a })));

async function unpack(bytes, size) {
  const [pieces, warnings] = [[], []];
  async function* chunks() {
    yield* chunked(bytes, size);
  }
  for await (const piece of decompressed(chunks(), (message) => warnings.push(message))) pieces.push(piece);
  return [Buffer.concat(pieces).toString(), warnings.length];
}

for (const name of ['gzip', 'zstd', 'xz', 'bzip2']) {
  const packed = (...rest) =>
    Buffer.concat([execFileSync(name, ['-1'], { input: ROWS }), ...rest.map((part) => Buffer.from(part))]);

  t.test(`bytes after the end of ${name} data`, needs(name), async (t) => {
    t.match(ttable(['-t', 'ndjson'], packed('done\n')), { out: ROWS, status: 1, err: `end of the ${name} data: done` });
    for (const size of [5, Infinity]) {
      for (const rest of ['\n', '\0\0\0\0x', 'Bye'])
        t.strictSame(await unpack(packed(packed(), rest), size), [ROWS + ROWS, 1]);
      t.strictSame(await unpack(packed(Buffer.alloc(8)), size), [ROWS, Number(name === 'zstd')]);
      t.strictSame(await unpack(packed(Buffer.alloc(3)), size), [ROWS, Number(name === 'zstd' || name === 'xz')]);
    }
    await t.rejects(unpack(packed(packed().subarray(0, 1))), /cut off/);
  });

  t.test(`mutated ${name} data is read, or refused with a message`, needs(name), async (t) => {
    const inputs = damaged(fc.constantFrom(packed(), packed(packed())), fc.nat(255));
    const check = (bytes, size) =>
      unpack(bytes, size).then(
        () => {},
        (error) => assert(error instanceof Failure, error),
      );
    await t.resolves(
      fc.assert(fc.asyncProperty(inputs, fc.constantFrom(64, Infinity), check), {
        seed: Number(process.env.FUZZ_SEED ?? 1),
        numRuns: Math.ceil(100 * Number(process.env.FUZZ_RUNS ?? 1)),
        timeout: 20_000,
      }),
    );
  });
}

t.test('gzip: a large member, optional header fields, and the picker', async (t) => {
  const text = ndjson(range(90_000, (a) => ({ a })));
  t.ok((await unpack(Buffer.concat([gzipSync(text), gzipSync(text), Buffer.from('x')]), 50_000))[0] === text + text);
  const plain = gzipSync(ROWS).fill(4 | 8 | 16, 3, 4);
  const named = Buffer.concat([plain.subarray(0, 10), Buffer.from('\x02\0abname\0note\0'), plain.subarray(10)]);
  for (const size of [1, Infinity]) t.strictSame(await unpack(named, size), [ROWS, 0]);
  t.match(tpick(['-f', 'a'], Buffer.concat([gzipSync('a1\na2'), Buffer.from('done')])), {
    out: 'a1\na2\n',
    err: /after the end/,
  });
});
