import assert from 'node:assert/strict';
import fc from 'fast-check';
import stringWidth from 'string-width';
import t from 'tap';
import { anyText, ndjsonText } from '../../support/arbitraries.js';
import { holds, render } from '../../support/engine.js';
import {
  cellsOf,
  linesOf,
  ndjson,
  picture,
  program,
  ROOT,
  range,
  startTtable,
  ttable,
  until,
  VEGA,
} from '../../support/run.js';
import { KEY, session } from '../../support/terminal.js';

const FIXTURES = `${ROOT}test/fixtures`;
const fitted = (rows, config) => render(ndjson(rows), { fit: 'auto', maxWidth: 80, ...config }).out;
const onTerminal = (t, line, options) => session(t, line, { captures: false, columns: 80, rows: 40, ...options });
const screenOf = async (t, line, options) =>
  `${(await onTerminal(t, line, options).ended()).screen.replace(/^before\n|\nafter$/g, '')}\n`;

/** The header of each column that is shown, with its lines joined. */
function headersOf(table) {
  const lines = cellsOf(table.slice(0, table.indexOf('├')));
  return lines[0].map((_, at) => lines.map((cells) => cells[at]).join('')).filter((name) => !/^…+$/.test(name));
}

t.test('whole screens, with no flags', async (t) => {
  t.equal(
    await screenOf(t, `ttable -n 5 --verbatim < "${FIXTURES}/pino.log"`),
    picture`
┌───────┬───────────────┬───────┬────────┬─────────────────────────────────┬───┐
│       │               │       │ req.   │                                 │ … │
│ level │          time │ reqId │ method │ msg                             │ … │
├───────┼───────────────┼───────┼────────┼─────────────────────────────────┼───┤
│    30 │ 1900000000000 │ req-0 │ GET    │ incoming request                │ … │
│    30 │ 1900000000731 │ req-1 │        │ request completed               │ … │
│    40 │ 1900000001462 │ req-2 │ GET    │ incoming request                │ … │
│    30 │ 1900000002193 │ req-3 │        │ request completed               │ … │
│    50 │ 1900000002924 │ req-4 │ GET    │ upstream call failed after thr… │ … │
└───────┴───────────────┴───────┴────────┴─────────────────────────────────┴───┘
11 more columns: pid=4242, hostname=web-7d9f8b6c5-x1k2p, req.{url, hostname,
remoteAddress, remotePort}, res.statusCode, responseTime, err.{type, message,
stack} (-i shows all, -c chooses)
`,
    'a log keeps its level, time and message',
  );
  t.equal(
    await screenOf(t, `ttable < "${FIXTURES}/pods.json"`),
    picture`
rows at items · apiVersion=v1 · kind=List · metadata.resourceVersion=""
┌──────────────────────┬──────────────────────────────┬──────────┬─────────┬───┐
│                      │                              │ resource │ status. │ … │
│ creationTimestamp    │ name                         │ Version  │ phase   │ … │
├──────────────────────┼──────────────────────────────┼──────────┼─────────┼───┤
│ 2031-03-01T09:10:00Z │ cart-7d9f8b6c5-x0k2p         │ 128482   │ Running │ … │
│ 2031-03-02T09:11:00Z │ payments-7d9f8b6c5-x1k2p     │ 126140   │ Running │ … │
│ 2031-03-03T09:12:00Z │ frontend-7d9f8b6c5-x2k2p     │ 128606   │ Pending │ … │
│ 2031-03-04T09:13:00Z │ redis-master-7d9f8b6c5-x3k2p │ 127539   │ Running │ … │
└──────────────────────┴──────────────────────────────┴──────────┴─────────┴───┘
23 more columns: apiVersion=v1, kind=Pod, metadata.namespace=shop,
spec.{dnsPolicy=ClusterFirst, +5}, status.qosClass=Burstable, metadata.* (6),
spec.* (3), status.* (4) (-i shows all, -c chooses)
`,
    'pods keep their name and phase',
  );
  t.equal(
    await screenOf(t, `ttable -n 3 "${VEGA}/movies.json"`, { columns: 120 }),
    picture`
┌────────────────────────────┬─────────┬────────────┬──────────────┬──────────────┬─────────┬─────────────┬────────┬───┐
│                            │      US │  Worldwide │   Production │              │ MPAA    │             │   IMDB │ … │
│ Title                      │   Gross │      Gross │       Budget │ Release Date │ Rating  │ Distributor │  Votes │ … │
├────────────────────────────┼─────────┼────────────┼──────────────┼──────────────┼─────────┼─────────────┼────────┼───┤
│ The Land Girls             │  146083 │     146083 │      8000000 │ Jun 12 1998  │ R       │ Gramercy    │   1071 │ … │
│ First Love, Last Rites     │   10876 │      10876 │       300000 │ Aug 07 1998  │ R       │ Strand      │    207 │ … │
│ I Married a Strange Person │  203134 │     203134 │       250000 │ Aug 28 1998  │ null    │ Lionsgate   │    865 │ … │
└────────────────────────────┴─────────┴────────────┴──────────────┴──────────────┴─────────┴─────────────┴────────┴───┘
8 more columns: US DVD Sales, Running Time min, Source, Major Genre, Creative Type, Director, Rotten Tomatoes Rating,
IMDB Rating (-i shows all, -c chooses)
`,
    'titles are whole',
  );
});

t.test('a table that fits is unchanged, and a pipe and the library keep hide', async (t) => {
  const rows = range(4, (id) => ({ id, same: 'x', nested: { a: id } }));
  t.equal(fitted(rows), fitted(rows, { fit: 'hide' }));
  const args = [`${FIXTURES}/pods.json`, '--unwrap', '-w', '60'];
  t.equal(ttable(args).out, ttable([...args, '--fit', 'hide']).out);
  t.match(
    program(
      `import { renderTable } from 'ttable'; console.log(renderTable([{ a: 'x'.repeat(30), msg: 'y'.repeat(30) }], { maxWidth: 20 }))`,
    ).out,
    '1 more column: msg',
  );
});

t.test('headers wrap with their last word whole, and no two read the same', async (t) => {
  const names = [
    'totalRequestCount',
    'first_seen_in_region',
    'a_very_long_name_of_the_count',
    'b_very_long_name_of_the_count',
  ];
  const out = fitted(
    range(3, (i) => Object.fromEntries(names.map((name) => [name, i]))),
    { maxWidth: 60 },
  );
  t.strictSame(headersOf(out), names);
  t.ok(cellsOf(out).length <= 3 + 3 && !out.includes('…'));
});

t.test('a column that a flag names is kept, and under -c all shrink before any is hidden', async (t) => {
  const rows = range(4, (i) => ({
    ...Object.fromEntries(range(8, (k) => [`c${k}`, `some text in cell ${i}`])),
    hash: `${i}`.repeat(40),
    z: i,
  }));
  t.notMatch(headersOf(fitted(rows)).join(), /hash|c6/);
  t.match(headersOf(fitted(rows, { sort: 'hash', where: 'c6 != ""' })).join(), 'c6,hash');
  t.strictSame(headersOf(fitted(rows, { select: Object.keys(rows[0]) })), Object.keys(rows[0]));
});

t.test('an object that is flattened keeps its nulls, and takes no other column’s name', async (t) => {
  const rows = range(3, (i) => ({
    'a.b': `own ${i}`,
    a: i === 1 ? null : { b: i, text: `${i} ${'word '.repeat(20)}` },
  }));
  const out = fitted(rows.concat({ 'a.b': 'own 3', a: 'gone' }));
  t.strictSame(headersOf(out), ['a.b', 'a["b"]', 'a.text', 'a']);
  t.match(out, /own 1 .*│ null/);
});

t.test('a row with both a level and a status keeps both', async (t) => {
  const headers = headersOf(ttable(['--fit', 'auto', '-w', '80', `${FIXTURES}/app.log`]).out);
  t.ok(headers.includes('level') && headers.includes('status') && !headers.includes('trace'));
});

t.test('a single row that does not fit is a record', async (t) => {
  t.equal(
    fitted([{ name: 'tap', keywords: ['assert', 'test'], bin: { tap: 'run.mjs', n: [{ a: 1 }] } }], { maxWidth: 36 }),
    picture`
┌──────────┬─────────────────────┐
│ name     │ tap                 │
│ keywords │ ["assert", "test"]  │
│ bin      │ {                   │
│          │   "tap": "run.mjs", │
│          │   "n": [            │
│          │     {               │
│          │       "a": 1        │
│          │     }               │
│          │   ]                 │
│          │ }                   │
└──────────┴─────────────────────┘
`,
  );
  t.match(fitted([{ a: 1, list: range(500, (i) => i) }]), /… \d+[\s│]+more\]/);
  t.match(fitted([{ a: 1, list: range(500, (i) => i) }], { select: ['list'] }), '499]');
});

t.test('a column with one value returns when it changes', async (t) => {
  const rows = range(30, (i) => ({
    i: 10 + i,
    zone: i < 25 ? 'north' : 'south',
    spare: i < 28 ? null : 'new',
    msg: `${'word '.repeat(20)}${i}`,
  }));
  const [first, second, third] = render(
    rows.map((row) => Buffer.from(ndjson([row]))),
    { fit: 'auto', maxWidth: 60, sample: 12, from: 'ndjson' },
  )
    .out.split('┌')
    .slice(1);
  t.match(first, /│ 34 │[^\n]*\n└.*\n2 more columns: zone=north, spare/);
  t.match(second, /zone[\s\S]*south/);
  t.match(third ?? second, /spare[\s\S]*new/);
  t.notMatch(fitted(rows.slice(0, 2)), 'zone=');
  t.notMatch(fitted(rows, { sample: 5 }), 'zone=');
});

async function trickle(t, rows) {
  const run = startTtable(t, ['--fit', 'auto', '-w', '80']);
  for (const row of rows) {
    run.write(ndjson([row]));
    await until(
      () => run.out.includes(row.msg.slice(0, 8)),
      () => run.out,
    );
  }
  run.child.stdin.end();
  await run.status;
  return run.out;
}

t.test('a column that was hidden before it could be told to say nothing returns too', async (t) => {
  const out = await trickle(
    t,
    range(14, (i) => ({
      msg: `row ${10 + i} ${'word '.repeat(20)}`,
      at: `2031-03-01T09:10:${10 + i}Z`,
      a: 'x'.repeat(16),
      late: i < 13 ? null : 'boom',
      z: `${i}`.padEnd(12, 'z'),
    })),
  );
  t.match(out, /a=x{16}[\s\S]*│ boom/);
});

t.test('what flags ask for is not given up', async (t) => {
  const rows = range(4, (i) => ({
    title: `${i} ${'word '.repeat(12)}`,
    user: { login: `ann${i}`, id: i, kind: `person number ${i}` },
    ms: 100 * i,
  }));
  t.strictSame(headersOf(fitted(rows, { select: ['title', 'user.*'], maxWidth: 40 })), [
    'title',
    'user.login',
    'user.id',
    'user.kind',
  ]);
  t.strictSame(headersOf(fitted(rows, { group: ['title'], agg: ['count', 'max(ms)', 'sum(ms)'], maxWidth: 44 })), [
    'title',
    'count',
    'max(ms)',
    'sum(ms)',
  ]);
  t.match(headersOf(fitted(rows, { columns: { user: { header: 'who' } } })).join(), 'who');
});

t.test('a slow stream settles', async (t) => {
  const levels = ['info', 'warn', 'error', 'warning'];
  const growing = await trickle(
    t,
    range(6, (i) => ({
      level: levels[i % 4],
      ms: 9 * 10 ** i,
      user: 'ann'.padEnd(2 * i, 'e'),
      msg: `row ${i} is${' longer'.repeat(2 * i)}`,
    })),
  );
  t.equal(growing.match(/┌/g).length, 1);
  const newKeys = await trickle(
    t,
    range(6, (i) => ({ msg: `row ${i} is here`, [`key${i}`]: i })),
  );
  t.equal(newKeys.match(/┌/g).length, 2);
  t.match(newKeys, '4 more columns: key2, key3, key4, key5');
});

t.test('log levels are coloured, on a terminal and in the default theme', async (t) => {
  const log = `printf '%s\\n' '{"level":"info","n":50}' '{"level":"ERROR","n":50}'`;
  const run = onTerminal(t, `${log} | ttable; ${log} | ttable --theme plain`);
  await run.ended();
  const look = (column, row) => [run.cell(column, row).getFgColor(), !!run.cell(column, row).isBold()];
  t.strictSame(
    [look(2, 4), look(2, 5), look(10, 5), look(2, 11)],
    [
      [2, false],
      [1, true],
      [-1, false],
      [-1, false],
    ],
  );
  t.notMatch(ttable(['--color', 'always'], '{"level":"error"}').out, '31m');
});

t.test('a live table and a menu fit by worth too', async (t) => {
  t.match(await screenOf(t, `ttable --live "${FIXTURES}/pods.json"`), /cart-7d9f8b6c5-x0k2p +│.*Running/);
  const menu = session(t, `tpick --unwrap -o metadata.name < "${FIXTURES}/pods.json"`, { columns: 80, rows: 30 });
  await menu.shows(/cart-7d9f8b6c5-x0k2p .*Running/);
  menu.type("'pending");
  await menu.shows('1/4');
  menu.type(KEY.enter);
  t.equal((await menu.ended()).out, 'frontend-7d9f8b6c5-x2k2p\n');
});

t.test('every line has one width within the limit, and the note takes three at most', (t) =>
  holds(
    t,
    800,
    ndjsonText,
    fc.integer({ min: 4, max: 120 }),
    fc.constantFrom(undefined, 1, 'all'),
    anyText,
    (input, maxWidth, sample, nullText) => {
      const { out } = render(input, { fit: 'auto', maxWidth, sample, nullText }, 30);
      assert.doesNotMatch(out.replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
      assert(linesOf(out).every((line) => stringWidth(line) <= maxWidth));
      for (const [, table, note] of out.matchAll(/^(┌[\s\S]*?┘\n)([^┌]*)/gm)) {
        assert.equal(new Set(linesOf(table).map((line) => stringWidth(line))).size, 1);
        assert(linesOf(note).length <= 3);
      }
    },
  ),
);

const cell = fc.oneof(fc.constant(null), fc.constant('same'), fc.integer(), fc.lorem(), fc.uuid());
const column = fc.oneof(
  fc.array(cell, { minLength: 4, maxLength: 4 }),
  cell.map((value) => [value, value, value, value]),
);
t.test('every column is shown, or is counted and named under the table', (t) =>
  holds(
    t,
    500,
    fc.array(column, { minLength: 1, maxLength: 9 }),
    fc.integer({ min: 70, max: 120 }),
    (columns, maxWidth) => {
      const out = fitted(
        range(4, (row) => Object.fromEntries(columns.map((cells, at) => [`c${at}`, cells[row]]))),
        { maxWidth },
      );
      const note = out.slice(out.indexOf('┘'));
      const absent = [...columns.keys()].map((at) => `c${at}`).filter((name) => !headersOf(out).includes(name));
      assert.equal(Number(/\d+(?= more)/.exec(note)?.[0] ?? 0), absent.length);
      assert(
        absent.every((name) => note.includes(name)),
        out,
      );
      assert.equal(out.includes('│ … │\n'), absent.length > 0);
    },
  ),
);

t.test('ten thousand columns', async (t) => {
  const rows = range(3, (i) =>
    Object.fromEntries(range(10_000, (k) => [k === 5000 ? 'name' : `group${k % 7}.key${k}`, k % 2 ? k : k + i])),
  );
  const out = fitted(rows);
  t.ok(headersOf(out).includes('name'));
  t.match(out, new RegExp(`┘\\n${10_000 - headersOf(out).length} more columns: (.*\\n){1,3}$`));
});
