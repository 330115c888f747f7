import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { anyWord, generated, logFile, logRow } from './data.js';
import { measureInTurn, NODE, report, reportRatio, ttable } from './measure.js';

const ROWS = 1_000_000;
const duckdb = `${NODE} "${fileURLToPath(new URL('duckdb.js', import.meta.url))}"`;
const rowsFile = (name, row) => generated(`${name}.ndjson`, ROWS, (...args) => `${JSON.stringify(row(...args))}\n`);

const FOREIGN = '要求 再試行 キャッシュ 用户 서버 café über señal запрос ошибка очередь 🚀 ✅ 🔥ok 👍🏽 ⚠️'.split(' ');
const mixed = rowsFile('mixed', (index, random) =>
  logRow(index, random, () => (random(2) ? anyWord(random) : FOREIGN[random(FOREIGN.length)])),
);
for (const [what, file, atLeast] of [
  ['ASCII rows', logFile(ROWS), 2],
  ['mixed scripts', mixed, 1],
]) {
  const [theirs, ours] = measureInTurn([duckdb, file], [ttable, file]);
  reportRatio(`${what}, as fast as DuckDB`, theirs, ours, { atLeast });
  const fromFile = measureInTurn([`${duckdb} "${file}"`, '/dev/null'], [`${ttable} "${file}"`, '/dev/null']);
  reportRatio('  when both open the file themselves', ...fromFile);
}

const OPTIONAL = ['level', 'status', 'ms', 'ok', 'user'];
const SHAPES = {
  'escaped strings': rowsFile('escaped', (index, random) => ({
    ...logRow(index, random),
    msg: `"${anyWord(random)}" at C:\\${anyWord(random)}\\${anyWord(random)}\n${anyWord(random)}`,
  })),
  'nested values': rowsFile('nested', (index, random) => {
    const { status, ms, user, ...rest } = logRow(index, random);
    return { ...rest, reply: { status, ms }, user: { name: user, roles: [anyWord(random), anyWord(random)] } };
  }),
  'varying keys': rowsFile('varying', (index, random) =>
    Object.fromEntries(Object.entries(logRow(index, random)).filter(([key]) => !OPTIONAL.includes(key) || random(3))),
  ),
  'one large array': generated(
    'array.json',
    ROWS,
    (index, random) => `${index ? ',' : ''}${JSON.stringify(logRow(index, random))}`,
    { head: '[', tail: ']' },
  ),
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
const files = [logFile(ROWS), ...Object.values({ ...SHAPES, ...LOGS })];
const [flat, ...others] = measureInTurn(...files.map((file) => [ttable, file])).map(
  ({ seconds }, at) => (seconds * 1e9) / statSync(files[at]).size,
);
for (const [at, what] of Object.keys({ ...SHAPES, ...LOGS }).entries()) {
  const detail = `${others[at].toPrecision(3)} ns against ${flat.toPrecision(3)} ns`;
  report(`${what}, time for each byte against flat rows`, others[at] / flat, '×', {
    atMost: what in LOGS ? 2.5 : 2,
    detail,
  });
}
