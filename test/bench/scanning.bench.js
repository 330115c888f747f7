import { statSync } from 'node:fs';
import { alignedFile, anyWord, generated, logFile, logRow, mixedFile, rowsFile } from './data.js';
import { duckdb, measure, measureInTurn, report, reportRatio, ttable } from './measure.js';

const ROWS = 1_000_000;
const listed = (name, head, tail) =>
  generated(name, ROWS, (index, random) => `${index ? ',' : ''}${JSON.stringify(logRow(index, random))}`, {
    head,
    tail,
  });
const wrapped = listed('wrapped.json', '{"items":[', ']}');
const nested = rowsFile('objects', ROWS, (...args) => {
  const { status, ms, ok, user, msg, ...rest } = logRow(...args);
  return { ...rest, reply: { status, ms, ok }, event: { user, msg } };
});

const schema = measure(`${ttable} --schema`, wrapped, 1);
report('--schema of the wrapped document', schema.megabytes, ' MB', {
  atMost: 150,
  detail: `${schema.seconds.toFixed(1)} s`,
});

// DuckDB reads the same values as flat rows.
for (const [flatRows, ...works] of [
  [
    logFile(ROWS),
    ['ASCII rows', '', logFile(ROWS), 4],
    ['the rows under --path', '--path items', wrapped, 2.5],
    ['two objects in each row, --flatten', '--flatten', nested, 2],
    ['the same, dotted columns', '-c id,ts,level,reply.status,reply.ms,reply.ok,event.user,event.msg', nested],
  ],
  [mixedFile(ROWS), ['mixed scripts', '', mixedFile(ROWS), 3], ['mixed scripts at -w 80', '-w 80', mixedFile(ROWS), 2]],
]) {
  const [theirs, ...ours] = measureInTurn(
    [duckdb('table'), flatRows],
    ...works.map(([, flags, file]) => [`${ttable} ${flags}`, file]),
  );
  for (const [at, [what, , , atLeast]] of works.entries())
    reportRatio(`${what}, as fast as DuckDB`, theirs, ours[at], { atLeast });
  const fromFile = [duckdb('table'), ttable].map((command) => [`${command} "${flatRows}"`, '/dev/null']);
  reportRatio(`${works[0][0]}, when both open the file themselves`, ...measureInTurn(...fromFile));
}

const OPTIONAL = ['level', 'status', 'ms', 'ok', 'user'];
const SHAPES = {
  'escaped strings': rowsFile('escaped', ROWS, (index, random) => ({
    ...logRow(index, random),
    msg: `"${anyWord(random)}" at C:\\${anyWord(random)}\\${anyWord(random)}\n${anyWord(random)}`,
  })),
  'nested values': rowsFile('nested', ROWS, (index, random) => {
    const { status, ms, user, ...rest } = logRow(index, random);
    return { ...rest, reply: { status, ms }, user: { name: user, roles: [anyWord(random), anyWord(random)] } };
  }),
  'varying keys': rowsFile('varying', ROWS, (index, random) =>
    Object.fromEntries(Object.entries(logRow(index, random)).filter(([key]) => !OPTIONAL.includes(key) || random(3))),
  ),
  'one large array': listed('array.json', '[', ']'),
};
const pair = ([key, value]) => `${key}=${/ /.test(value) ? `"${value}"` : value}`;
const LOGS = {
  logfmt: generated(
    'log.logfmt.txt',
    ROWS,
    (...args) =>
      `${Object.entries(logRow(...args))
        .map(pair)
        .join(' ')}\n`,
  ),
  'JSON after a prefix': generated(
    'prefixed.txt',
    ROWS,
    (index, random) => `${anyWord(random)}-1  | ${JSON.stringify(logRow(index, random))}\n`,
  ),
};
const ODD = {
  '10,000 columns': rowsFile('wide', 1000, (_, random) =>
    Object.fromEntries(
      Array.from({ length: 10_000 }, (_, at) => [`c${at}`, at % 2 ? random(100_000) : anyWord(random)]),
    ),
  ),
  'aligned text': alignedFile(ROWS),
};
const inputs = [
  [SHAPES, 2],
  [LOGS, 2.5],
  [ODD, 4],
].flatMap(([kind, atMost]) => Object.entries(kind).map(([what, file]) => ({ what, file, atMost })));
const files = [logFile(ROWS), ...inputs.map(({ file }) => file)];
const [flat, ...others] = measureInTurn(...files.map((file) => [ttable, file])).map(
  ({ seconds }, at) => (seconds * 1e9) / statSync(files[at]).size,
);
for (const [at, { what, atMost }] of inputs.entries()) {
  const detail = `${others[at].toPrecision(3)} ns against ${flat.toPrecision(3)} ns`;
  report(`${what}, time for each byte against flat rows`, others[at] / flat, '×', { atMost, detail });
}
