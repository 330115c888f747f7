import { once } from 'node:events';
import { createServer } from 'node:http';
import { PassThrough, Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import t from 'tap';
import { createTable } from 'ttable';
import { cellsOf, ndjson, range, until } from '../support/run.js';

const FIRST_TWO = ['n', '0', '1'];
const line = (n) => ndjson([{ n }]);
const limited = () => createTable({ rowLimit: 2 });

/** Runs a pipeline, and returns the cells that come out of it. */
async function cellsFrom(...streams) {
  let output = '';
  const write = (chunk, _encoding, callback) => {
    output += chunk;
    setImmediate(callback);
  };
  await pipeline(...streams, new Writable({ write }));
  return cellsOf(output).flat();
}

function* counting(make, onStop, count = Infinity) {
  try {
    for (let n = 0; n < count; n++) yield make(n);
  } finally {
    onStop?.();
  }
}

async function* later(items) {
  yield* items;
}

const SOURCES = {
  'a generator': (items) => [items],
  'an async generator': (items) => [later(items)],
  'a stream': (items) => [Readable.from(items)],
  'a stream of an async generator': (items) => [Readable.from(later(items))],
  'a web stream': (items) => [ReadableStream.from(items)],
  'a stream and a transform': (items) => [Readable.from(items), new PassThrough({ objectMode: true })],
  'a generator and a transform': (items) => [items, new PassThrough({ objectMode: true })],
  'a stream and a generator function': (items) => [Readable.from(items), later],
};

for (const [name, sourcesOf] of Object.entries(SOURCES))
  t.test(`a pipeline from ${name} resolves at the limit, and stops it`, async (t) => {
    for (const make of [(n) => ({ n }), (n) => Buffer.from(line(n))]) {
      let isStopped = false;
      const items = counting(make, () => {
        isStopped = true;
      });
      t.strictSame(await cellsFrom(...sourcesOf(items), limited()), FIRST_TWO);
      await until(() => isStopped);
      for (const count of [2, 3, 40])
        t.strictSame(await cellsFrom(...sourcesOf(counting(make, undefined, count)), limited()), FIRST_TWO);
    }
  });

t.test('a decompressor that is cut short reports nothing', async (t) => {
  const source = Readable.from(counting((n) => line(n).repeat(n < 2 ? 1 : 1000)));
  t.strictSame(await cellsFrom(source, createGzip(), createGunzip(), limited()), FIRST_TWO);
  t.ok(source.destroyed);
});

t.test('a stream that has gone quiet is stopped, with pipeline or pipe', async (t) => {
  const quiet = () => {
    const source = new Readable({ read() {} });
    source.push(range(3, line).join(''));
    return source;
  };
  t.strictSame(await cellsFrom(quiet(), limited()), FIRST_TWO);
  const source = quiet();
  t.strictSame(cellsOf(await text(source.pipe(limited()))).flat(), FIRST_TWO);
  await finished(source);
  t.ok(source.destroyed);
});

t.test('a signal stops the source too', async (t) => {
  for (const sourcesOf of Object.values(SOURCES)) {
    const controller = new AbortController();
    const table = createTable({ signal: controller.signal, sample: 10 });
    const cells = cellsFrom(...sourcesOf(counting((n) => ({ n }))), table);
    table.once('data', () => controller.abort());
    t.strictSame((await cells).slice(0, 3), FIRST_TWO);
  }
});

t.test('an error before the limit rejects', async (t) => {
  function* failing() {
    yield { n: 0 };
    throw new Error('no more');
  }
  for (const sourcesOf of Object.values(SOURCES))
    await t.rejects(cellsFrom(...sourcesOf(failing()), limited()), /no more/);
  await t.rejects(
    cellsFrom(
      counting(() => '{"n":1}\n{bad\n'),
      createTable({ rowLimit: 5, onError: 'stop' }),
    ),
  );
});

t.test('a source with another reader is read to its end', async (t) => {
  const lines = range(5000, line);
  for (const between of [[], [new PassThrough()]]) {
    const source = Readable.from(lines);
    const copy = text(source.pipe(new PassThrough()));
    t.strictSame(await cellsFrom(source, ...between, limited()), FIRST_TWO);
    t.equal(await copy, lines.join(''));
  }
});

t.test('a program may go on writing after the limit', async (t) => {
  for (const isDirect of [true, false]) {
    const table = limited();
    const input = isDirect ? table : new PassThrough({ objectMode: true });
    if (!isDirect) input.pipe(table);
    const output = text(table.pipe(new PassThrough()));
    for (let n = 0; n < 5000; n++) if (!input.write({ n })) await once(input, 'drain');
    input.end();
    await finished(table);
    t.strictSame(cellsOf(await output).flat(), FIRST_TWO);
  }
});

t.test('an HTTP request still gets its reply', async (t) => {
  const server = createServer((request, response) => pipeline(request, limited(), response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  const body = line(0) + line(1).repeat(50_000);
  const reply = await fetch(`http://127.0.0.1:${server.address().port}`, { method: 'POST', body });
  t.strictSame(cellsOf(await reply.text()).flat(), FIRST_TWO);
});
