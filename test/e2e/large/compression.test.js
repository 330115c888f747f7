import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import zlib from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { decompressed } from '#lib/read/source/compression/decompress';
import { unpackAnyLz4 } from '#lib/read/source/compression/lz4';
import { unpackZstd } from '#lib/read/source/compression/zstd';
import { seededRandom } from '../../bench/data.js';
import { chunked } from '../../support/engine.js';
import {
  linesOf,
  ndjson,
  needs,
  range,
  runProgram,
  shell,
  startTtable,
  tpick,
  ttable,
  until,
} from '../../support/run.js';

/** Each program, the end of its files' names, and flags for small blocks. */
const PROGRAMS = { zstd: ['zst', []], xz: ['xz', ['-0']], bzip2: ['bz2', ['-1']] };

const random = seededRandom();
const rows = (count) => Buffer.from(ndjson(range(count, (id) => ({ id, token: `YZ${random(1e9)}` }))));
const [few, many] = [rows(3), rows(12_000)];

/** What comes out, and the message that ends it. */
async function unpacked(bytes, chunkSize) {
  const out = [];
  const warnings = [];
  try {
    const chunks = ReadableStream.from(chunked(bytes, chunkSize));
    for await (const chunk of decompressed(chunks, (message) => warnings.push(message))) out.push(chunk);
    return [Buffer.concat(out), warnings.join()];
  } catch (error) {
    return [Buffer.concat(out), error.message];
  }
}

for (const [name, [extension, flags]] of Object.entries(PROGRAMS)) {
  const pack = (bytes, ...more) => runProgram(name, ['-c', ...flags, ...more], bytes).bytes;

  t.test(`${name}: every member is read, however the bytes come`, needs(name), async (t) => {
    const members = [few, Buffer.alloc(0), few];
    for (const size of [1, 5, Infinity])
      t.strictSame(await unpacked(Buffer.concat(members.map((member) => pack(member))), size), [
        Buffer.concat(members),
        '',
      ]);
    const [out, message] = await unpacked(Buffer.concat([pack(many), pack(few)]), 4093);
    t.strictSame([out.equals(Buffer.concat([many, few])), message], [true, '']);
    t.equal(tpick(['--filter', 'b'], pack('a\nb\n')).out, 'b\n');
    const path = `${t.testdir()}/one.csv.${extension}`;
    writeFileSync(path, pack('name\nsage\n'));
    t.match(
      ttable(['--explain', path]).out,
      new RegExp(`compression: ${name}\n.*format: +csv, by the file's name`, 's'),
    );
    t.match(ttable([], pack(pack(many))), { err: /compressed twice/, status: 2 });
  });

  t.test(`${name}: a cut is reported after the rows before it, and damage is never silent`, needs(name), async (t) => {
    const whole = pack(many);
    const { out, err, status } = ttable(['-t', 'ndjson'], whole.subarray(0, -2000));
    t.ok(linesOf(out).length > 6000 && many.toString().startsWith(out));
    t.match([err, status], [new RegExp(`the ${name} data is cut off`), 2]);

    const packed = pack(few);
    for (let length = 10; length < packed.length; length++)
      assert.match((await unpacked(packed.subarray(0, length)))[1], /cut off/, `at ${length}`);
    for (let at = 10; at < packed.length; at++) {
      const [bytes, message] = await unpacked(packed.map((byte, index) => (index === at ? byte ^ 0x10 : byte)));
      assert.ok(message.includes(name) || bytes.equals(few), `at ${at}`);
    }
    t.match(await unpacked(Buffer.concat([packed, Buffer.from('something else entirely')])), [few, /something else/]);
  });

  t.test(`${name}: rows come while the producer waits`, needs(name), async (t) => {
    const run = startTtable(t, ['-t', 'csv', '-c', 'id']);
    run.write(pack(few));
    await until(() => run.out === 'id\n0\n1\n2\n');
    run.child.stdin.end(pack(few));
    t.strictSame([await run.status, linesOf(run.out).length], [0, 7]);
  });

  t.test(`${name}: input that swells without end meets the limit`, needs(name), async (t) => {
    const member = `${t.testdir()}/member`;
    writeFileSync(member, pack(Buffer.alloc(4_000_000, 'a')));
    const { err, status } = shell(`while cat ${member}; do :; done | ttable --max-record-size 8000000`);
    t.match([err, status], [/--max-record-size/, 2]);
  });
}

t.test('text that starts as a compression does is text', async (t) => {
  for (const text of ['BZh9,b\n1,2\n', 'B', '(a)\n', 'P*M'])
    t.strictSame(await unpacked(text, 1), [Buffer.from(text), '']);
});

const zstd = (bytes, ...flags) => runProgram('zstd', ['-c', ...flags], bytes).bytes;

t.test('zstd: skippable frames, checksums of every length, and dictionaries', needs('zstd'), async (t) => {
  const skippable = Buffer.from('502a4d18020000000102', 'hex');
  t.strictSame(await unpacked(Buffer.concat([skippable, zstd(few), skippable]), 3), [few, '']);
  const folder = t.testdir(Object.fromEntries(range(70, (length) => [`${length}`, many.subarray(0, length)])));
  const frames = runProgram('zstd', ['-c', ...range(70, (length) => `${folder}/${length}`)]).bytes;
  const all = Buffer.concat(range(70, (length) => many.subarray(0, length)));
  t.strictSame(unpackZstd(frames, all.length), all);
  t.throws(() => unpackZstd(frames, all.length - 1));
  t.match(await unpacked(Buffer.from('28b52ffd210701090000ff', 'hex')), [Buffer.alloc(0), /needs a dictionary/]);
});

t.test('zstd: a reference from far back gives right bytes or none', needs('zstd'), async (t) => {
  const [marker] = fc.sample(fc.uint8Array({ minLength: 5000, maxLength: 5000 }), { seed: 1, numRuns: 1 });
  const far = Buffer.concat([marker, Buffer.alloc(70 * 2 ** 20), marker]);
  const packed = zstd(far, '--long=27');
  const [out, message] = await unpacked(packed);
  t.ok(out.equals(far.subarray(0, out.length)));
  if (zlib.createZstdDecompress) {
    t.strictSame([out.length, message, unpackZstd(packed, far.length).equals(far)], [far.length, '', true]);
  } else {
    t.match(message, /window larger than 32 MiB/);
    t.throws(() => unpackZstd(packed, far.length), /window larger than 32 MiB/);
  }
  t.strictSame(await unpacked(zstd(few, '--long=31')), [few, ''], 'a short input has no such reference');
});

t.test("Parquet's first LZ4 codec: a bare block, Hadoop's blocks, or a frame", needs('lz4'), async (t) => {
  const block = Buffer.concat([Buffer.of(0x50), Buffer.from('sage!')]);
  const hadoop = Buffer.concat([Buffer.from('0000000500000006', 'hex'), block]);
  const textOf = (bytes, size) => Buffer.from(unpackAnyLz4(bytes, size)).toString();
  t.equal(textOf(block, 5), 'sage!');
  t.equal(textOf(Buffer.concat([hadoop, hadoop]), 10), 'sage!sage!');
  t.equal(textOf(runProgram('lz4', ['-c'], 'sage!').bytes, 5), 'sage!');
  t.throws(() => textOf(block, 6), /stated size/);
});
