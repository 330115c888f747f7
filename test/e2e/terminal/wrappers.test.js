import t from 'tap';
import { ROOT, shell, tpick, VEGA } from '../../support/run.js';
import { KEY, session } from '../../support/terminal.js';

const REPLY = `${ROOT}test/fixtures/reply.json`;

const onTerminal = async (t, line) =>
  (await session(t, line, { captures: false, columns: 100, rows: 40 }).ended()).screen;

t.test('a terminal unwraps one document unasked, and nothing else', async (t) => {
  t.match(await onTerminal(t, `ttable "${REPLY}"`), /rows at items[\s\S]*│ backup.tar/);
  t.match(
    await onTerminal(t, `cat "${VEGA}/earthquakes.json" | ttable -n 1 -c id`),
    /rows at features · [\s\S]*│ ci37868143/,
  );
  const kept = {
    'told not to': `ttable --no-unwrap "${REPLY}"`,
    'a flag names a column of the wrapper': `ttable -c items "${REPLY}"`,
    'two documents': `cat "${REPLY}" "${REPLY}" | ttable`,
    'a data format': `ttable -t csv "${REPLY}"`,
    'a record that holds a list': `echo '{"id":7,"name":"Ann","mail":"a@b.c","age":31,"items":[{"n":1}]}' | ttable`,
  };
  for (const [name, line] of Object.entries(kept))
    t.match(await onTerminal(t, line), /^(?![\s\S]*(rows at|--unwrap))[\s\S]*items/, name);
});

t.test('a title takes at most two lines on a terminal, and is whole in a pipe', async (t) => {
  const line = `ttable --unwrap -n 1 -c id "${VEGA}/earthquakes.json"`;
  for (const columns of [30, 80]) {
    const { screen } = await session(t, line, { captures: false, columns }).ended();
    t.match(screen, /^before\nrows at features.*\n.*--no-unwrap.*\n┌/);
    if (columns === 80) t.match(screen, /USGS All Earthquakes, Past Week[\s\S]*count=1707/);
  }
  const reply = {
    url: `https://example.com/${'x'.repeat(200)}`,
    note: 'y '.repeat(90),
    error: 'partial',
    items: [{ id: 1 }],
  };
  t.match(
    await onTerminal(t, `echo '${JSON.stringify(reply)}' | ttable --unwrap`),
    /^before\n(?=.*\n.*\n┌)[^┌]*error=partial/,
  );
  t.match(shell(line, '', { env: { COLUMNS: '80' } }).out, /metadata.url=[\s\S]*bbox/);
});

t.test('the viewer and a menu unwrap, and --filter does not', async (t) => {
  const viewer = session(t, `ttable -i "${REPLY}"`, { captures: false, columns: 100 });
  await viewer.shows(/rows at items[\s\S]*backup.tar/);
  viewer.type('q');
  await viewer.ended();
  const menu = session(t, `tpick -o name < "${REPLY}"`, { columns: 100 });
  await menu.shows(/rows at items[\s\S]*backup.tar/);
  menu.type(KEY.enter);
  t.match((await menu.ended()).out, /^\S+\.\w+\n$/);
  t.equal(tpick(['-f', ''], '{"items":[{"n":1}]}\n').out, '{"items":[{"n":1}]}\n');
  t.equal(tpick(['-f', '', '--unwrap'], '{"items":[{"n":1}]}\n').out, '{"n":1}\n');
});

t.test('YAML after HTTP headers is unwrapped unasked, and the viewer shortens their title', async (t) => {
  const reply = String.raw`{ echo HTTP/2 200; seq -f 'h%g: v' 30; printf '\nitems:\n- a: 1\n  b: 2\n- a: 3\n  b: 4\n'; }`;
  t.match(await onTerminal(t, `${reply} | ttable`), /HTTP\/2 200[\s\S]*h30: v\nrows at items[\s\S]*│ 3 │ 4 │/);
  const viewer = session(t, `${reply} | ttable -i`, { captures: false, rows: 15 });
  t.ok(await viewer.shows(/HTTP\/2 200[\s\S]*h3: v\n…\n┌[\s\S]*│ 3 │ 4 │/));
  viewer.type('q');
  await viewer.ended();
});
