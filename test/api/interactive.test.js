import { PassThrough } from 'node:stream';
import t from 'tap';
import { pick, viewTable } from 'ttable';
import { program, until } from '../support/run.js';
import { KEY } from '../support/terminal.js';

const IMPORTS = `import { pick, viewTable } from 'ttable';
  const listeners = () => process.eventNames().map((name) => [String(name), process.listenerCount(name)]).join();`;

/** Streams that stand for a terminal. */
function streams() {
  const output = Object.assign(new PassThrough(), { columns: 40, rows: 12, text: '' });
  output.on('data', (bytes) => {
    output.text += bytes;
  });
  return { input: new PassThrough(), output };
}

async function answered(start, shown, keys) {
  const { input, output } = streams();
  const result = start({ input, output });
  await until(
    () => output.text.includes(shown),
    () => output.text,
  );
  input.write(keys);
  return result;
}

t.test('streams of its own: multi, and items that come late', async (t) => {
  async function* late() {
    yield 'early';
    await new Promise(setImmediate);
    yield 'late';
  }
  const keys = `\t\t${KEY.enter}`;
  t.strictSame(await answered((io) => pick(late(), { ...io, multi: true }), 'late', keys), ['early', 'late']);
  t.equal(await answered((io) => pick(['a', 'b'], { ...io, screenReader: true }), '2', '2\n'), 'b');
  const rows = [{ n: 1 }, { n: 3 }, { n: 2 }];
  t.equal(await answered((io) => pick(rows, { ...io, sort: 'n:desc' }), '3/3', '\r'), rows[1]);
  t.equal(await pick([], streams()), undefined, 'nothing to choose from');
});

t.test('a signal cancels, and an endless source is closed', async (t) => {
  for (const [show, item] of [
    [pick, 'item'],
    [pick, { item: 1 }],
    [viewTable, { item: 1 }],
  ]) {
    let isClosed = false;
    function* endless() {
      try {
        for (;;) yield item;
      } finally {
        isClosed = true;
      }
    }
    const { input, output } = streams();
    const controller = new AbortController();
    const result = show(endless(), { input, output, signal: controller.signal });
    await until(() => output.text.includes('item'));
    controller.abort();
    t.equal(await result, undefined);
    await until(() => isClosed);
    t.strictSame([input.listenerCount('data'), output.listenerCount('resize')], [0, 0]);
  }
});

t.test('faults are errors, and never end the process', async (t) => {
  async function* broken() {
    yield { a: 1 };
    throw new Error('the source broke');
  }
  await t.rejects(pick(broken(), streams()), /the source broke/);
  await t.rejects(viewTable(broken(), streams()), /the source broke/);
  await t.rejects(pick(['a', {}], streams()), /item 2 is not a string/);
  await t.rejects(pick(['a'], { mutli: true }), /unknown option mutli; did you mean multi/);
  await t.rejects(viewTable(7), /rows: expected an array/);
  const detached = program(
    `${IMPORTS} await pick(['a']).catch((error) => console.log(error.message))`,
    {},
    { detached: true },
  );
  t.match(detached, { status: 0, out: /^there is no terminal/ });
});

t.test('selectOne and exitZero need no terminal, and a signal ends the wait for the items', async (t) => {
  const { out } = program(`
    import { pick } from 'ttable';
    async function* stalled() { yield 'a'; await new Promise(() => {}); }
    const stop = new AbortController();
    setImmediate(() => stop.abort());
    console.log(
      await pick(stalled(), { sync: true, signal: stop.signal }),
      await pick(['b:a', 'a:b'], { query: 'a', delimiter: ':', nth: '1', selectOne: true }),
      await pick([{ id: 1 }, { id: 2 }], { query: '2', selectOne: true }),
      await pick(['a'], { query: 'z', exitZero: true }),
    );`);
  t.equal(out, 'undefined a:b { id: 2 } undefined\n');
});
