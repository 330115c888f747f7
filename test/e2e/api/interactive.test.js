import t from 'tap';
import { ttable } from '../../support/run.js';
import { programSession } from '../../support/terminal.js';

const IMPORTS = `import { pick, viewTable } from 'ttable';
  const listeners = () => process.eventNames().map((name) => [String(name), process.listenerCount(name)]).join();`;

t.test('pick and viewTable, one after another, leave the process and the terminal as they were', async (t) => {
  const run = programSession(
    t,
    `${IMPORTS}
    process.stdout.write(''), process.stderr.write(''); // Node's own listeners come with the first use.
    const before = listeners();
    const plants = [{ id: 1n, name: 'mint' }, { id: 2n, name: 'sage' }];
    report(await pick(['one', 'two\\nlines', 'three']));
    report((await pick(plants, { prompt: 'plant: ' })) === plants[1]);
    report((await pick(['x'], { prompt: 'again: ' })) === undefined);
    await viewTable(plants, { title: 'Herbs' });
    report(listeners() === before);`,
  );
  await run.shows('two↵lines');
  run.type('tw\r');
  await run.shows(/plant:.*id +name.*2 +sage/s);
  run.type('name:sa\r');
  await run.shows('again:');
  run.type('\x03');
  await run.shows(/Herbs.*│ +2 │ sage │/s);
  run.type('q');
  t.has(await run.ended(), { status: 0, screen: 'before\nafter' });
  t.strictSame(run.reports(), ['two\nlines', true, true, true]);
});

t.test('a callback that throws rejects the call, and the terminal is restored', async (t) => {
  const run = programSession(
    t,
    `${IMPORTS}
    const options = { columns: { a: { formatter() { throw new Error('boom'); } } } };
    for (const show of [pick, viewTable]) await show([{ a: 1 }], options).catch((error) => report(error.message));`,
  );
  t.has(await run.ended(), { status: 0 });
  t.match(run.reports(), [/column "a", at row 1, threw: boom/, /column "a", at row 1, threw: boom/]);
});

t.test('the --path that is suggested is one shell word, and is not suggested to a program', async (t) => {
  t.match(ttable([], '{"$(a b)":[{}]}').err, `--path '$(a b)'`);
  const library = programSession(
    t,
    `import { createTable } from 'ttable';
    const table = createTable().on('warning', () => report('warned')).on('end', () => report('ended'));
    table.resume().end('{"items":[{"a":1}]}');`,
  );
  await library.ended();
  t.strictSame(library.reports(), ['ended']);
});
