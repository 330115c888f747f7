import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { damaged, ndjsonText } from '../support/arbitraries.js';
import { holds, render } from '../support/engine.js';
import { cellsOf, linesOf, ndjson, range, startTtable, ttable, until } from '../support/run.js';

const BROKEN = '{"a":1}\noops\n{"a":3}\n';

t.test('--on-error', async (t) => {
  const stopped = ttable(['--on-error', 'stop'], BROKEN);
  t.match(stopped, { status: 2, out: /│ 1 │\n└───┘\n$/, err: /^ttable: stdin:2: .*oops\n$/ });
  const kept = ttable(['--on-error', 'keep'], BROKEN);
  t.strictSame(
    [cellsOf(kept.out), kept.err, kept.status],
    [
      [
        ['a', '_raw'],
        ['1', ''],
        ['', 'oops'],
        ['3', ''],
      ],
      '',
      0,
    ],
  );
  const errors = linesOf(ttable([], BROKEN.repeat(25)).err);
  t.strictSame([errors.length, errors.at(-1)], [12, 'ttable: skipped 25 bad records in all']);
});

t.test('gzip, whole, joined and cut off', async (t) => {
  const input = ndjson(range(30_000, (i) => ({ i })));
  const packed = gzipSync(input);
  t.equal(ttable(['-t', 'ndjson'], Buffer.concat([packed, packed])).out, input + input);
  const cut = ttable(['-t', 'ndjson'], packed.subarray(0, packed.length >> 1));
  t.ok(cut.out.length > input.length / 3 && input.startsWith(cut.out));
  t.match(cut, { status: 2, err: /gzip data is cut off/ });
});

t.test('encodings, wherever the first odd byte comes', async (t) => {
  const late = Buffer.from(`${'a,b\n'.repeat(300_000)}caf\xe9,\x93x\x94\n`, 'latin1');
  t.match(ttable(['--tail', '1'], late), { status: 0, out: /│ café │ “x” │/, err: /Windows-1252/ });
  t.match(ttable(['--encoding', 'shift_jis', '-f', 'lines'], Buffer.of(0x8a, 0xbf, 0x0a)), { status: 0, out: /漢/ });
  t.match(ttable([], Buffer.from('\ufeff{"a":"漢"}\n\ufeff{"a":2}\n ', 'utf16le').subarray(0, -1)), {
    status: 1,
    out: /漢[\s\S]*2/,
    err: /not utf-16le/,
  });
});

t.test('another format is named, with the way out', async (t) => {
  const cases = [
    ['PAR1\x15\x04\x15\0', /Parquet/],
    ['PK\x03\x04\x14\0', /xlsx.*CSV/],
    ['\x7fELF\x02\x01\x01\0\0\0', /binary/],
    ['<!DOCTYPE html>\n', /HTML/],
  ];
  for (const [input, err] of cases) t.match(ttable([], Buffer.from(input, 'latin1')), { status: 2, out: /^$/, err });
});

t.test('names that mean something to JavaScript are ordinary columns', async (t) => {
  const input = '{"__proto__":1,"constructor":{"toString":2}}\n';
  t.equal(ttable(['-t', 'ndjson'], input).out, input);
  t.strictSame(cellsOf(ttable(['--flatten', '--rename', '__proto__=p', '--where', '__proto__ == 1'], input).out), [
    ['p', 'constructor.toString'],
    ['1', '2'],
  ]);
});

const samples = fc.oneof(
  ndjsonText,
  fc.constantFrom('a,b\n1,"x\ny"\n2,z\n', 'NAME   AGE\nann     31\nbo b     7\n', '\ufeff[\n {"a": [1]}\n]'),
  fc.uint8Array(),
);

t.test('no input crashes a reader, or gets a control character through', (t) =>
  holds(
    t,
    2500,
    damaged(samples, fc.nat(255)),
    fc.constantFrom('auto', 'auto', 'json', 'csv', 'tsv', 'text', 'lines'),
    (input, from) => {
      assert.doesNotMatch(
        render(input, { from, onError: 'keep', maxWidth: 60 }, 16).out.replaceAll('\n', ''),
        /\p{Cc}/u,
      );
    },
  ),
);

t.test('a bad record is reported by line, and the good ones print', async (t) => {
  const { out, err, status } = ttable([], '{"a":1}\n{"a":oops}\n{"a":3}\n');
  t.strictSame(cellsOf(out).flat(), ['a', '1', '3']);
  t.equal(err, 'ttable: stdin:2: broken JSON: expected a value but found "oops": {"a":oops}\n');
  t.equal(status, 1);
});

t.test('a bad record after a banner is reported at its own line', async (t) => {
  const run = startTtable(t);
  run.write('listening now\n');
  await until(() => run.out.includes('listening'));
  run.child.stdin.end('{"a":1}\n{"a":oops}\n');
  t.equal(await run.status, 1);
  t.match(run.err, 'ttable: stdin:3: broken JSON');
});
