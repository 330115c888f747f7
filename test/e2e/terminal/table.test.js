import t from 'tap';
import { ORDERS, ttable } from '../../support/run.js';
import { gate, inTerminal, session } from '../../support/terminal.js';

t.test('on a terminal the table fits, under a bold header', async (t) => {
  const terminal = inTerminal(t, `ttable ${ORDERS}; read`, { columns: 40 });
  const screen = await terminal.shows('more columns');
  t.match(screen, /^┌─{6}┬.{31}┐\n│ {3}id │ item/);
  t.ok(terminal.cell(4, 1).isBold());
  t.notOk(terminal.cell(4, 3).isBold());
});

t.test('NO_COLOR leaves out every escape code', async (t) => {
  const terminal = inTerminal(t, `NO_COLOR=1 ttable ${ORDERS}; read`);
  await terminal.shows('┘');
  t.notMatch(terminal.raw, '\x1b');
});

t.test('Arrow is not written to a terminal', async (t) => {
  const terminal = inTerminal(t, `ttable -t arrow ${ORDERS}; echo "status $?"; read`, { columns: 120 });
  t.match(await terminal.shows('status'), /^ttable: --to arrow is binary.*redirect.*\nstatus 2$/);
});

t.test('with nothing to read it prints short usage', async (t) => {
  t.match(await inTerminal(t, 'ttable; echo "status $?"; read').shows('status'), /^Usage: ttable[\s\S]*status 2$/);
});

t.test('long work shows progress, which is gone when the table comes', async (t) => {
  const terminal = inTerminal(t, `{ echo '{"a":2}{"a":1}'; read -s </dev/tty; } | ttable --sort a; read`);
  await terminal.shows('ttable: sorting 2 rows');
  terminal.type('\r');
  t.match(await terminal.shows('┘'), /^┌───┐\n/);
});

t.test('CSV on a terminal cannot move the cursor', async (t) => {
  t.equal(await inTerminal(t, String.raw`echo '{"a":"x\u001b[2Jy"}' | ttable -t csv; read`).shows('y'), 'a\nx␛[2Jy');
});

t.test('Ctrl-C closes the border over the echo', async (t) => {
  const terminal = inTerminal(t, `trap : INT; { echo '{"a":1}'; cat >/dev/null; } | ttable; echo "status $?"; read`);
  await terminal.shows('│ 1 │');
  terminal.type('\x03');
  t.match(await terminal.shows('status'), /│ 1 │\n└───┘\nstatus 130$/);
});

const csv = (input, ...flags) => ttable(['-t', 'csv', ...flags], input);

t.test('with --live it updates in place', async (t) => {
  const rows = (...paths) =>
    `printf '%s\\n' ${paths.map((path, ms) => `'{"path":"${path}","ms":${ms + 1}}'`).join(' ')}`;
  const run = session(
    t,
    `(${rows('/a', '/b')}; ${gate('go')}; ${rows('/b', '/b', '/b')}) | ttable --live --group path --agg 'count,p95(ms)' --bar count`,
    { captures: false },
  );
  await run.shows(/\/b +│ 1 █/);
  run.open('go');
  const { screen } = await run.ended();
  t.match(
    screen,
    /^before\n┌.*\n│ path │ count +│ p95\(ms\) │\n├.*\n│ \/a +│ 1 ████ +│ +1 │\n│ \/b +│ 4 █{16} │ +3 │\n└.*\nafter$/,
  );
  t.equal(
    csv('{"job":1,"s":"run"}\n{"job":2,"s":"run"}\n{"job":1,"s":"done"}', '--key', 'job', '--group', 's').out,
    's,count\ndone,1\nrun,1\n',
  );
});
