import { readFileSync } from 'node:fs';
import { tableFromIPC, tableToIPC } from 'apache-arrow';
import { ROOT, VEGA } from '../support/run.js';
import { alignedFile, generated, logRow } from './data.js';
import { installed, measure, NODE, report, reportRatio, ttable } from './measure.js';

const header = Object.keys(logRow(0, () => 0));
const values = (index, random) => Object.values(logRow(index, random));
const flights = `${VEGA}/flights-200k.arrow`;
const stream = Buffer.from(tableToIPC(tableFromIPC(readFileSync(flights))));

const csv = (rows) =>
  generated('log.csv', rows, (index, random) => `${values(index, random)}\n`, { head: `${header}\n` });
const FORMATS = {
  CSV: csv,
  'a JSON array': (rows) =>
    generated('log.json', rows, (index, random) => `${index ? ',' : ''}${JSON.stringify(logRow(index, random))}`, {
      head: '[',
      tail: ']',
    }),
  'aligned text': alignedFile,
  logfmt: (rows) =>
    generated(
      'pairs.txt',
      rows,
      (index, random) =>
        `${values(index, random)
          .map((cell, at) => `${header[at]}="${cell}"`)
          .join(' ')}\n`,
    ),
  'JSON after a prefix': (rows) =>
    generated('compose.txt', rows, (...args) => `web-1  | ${JSON.stringify(logRow(...args))}\n`),
  // As many bytes as the CSV, so that the smaller input too is well past the look-ahead.
  Arrow: (rows) => generated('flights.arrows', rows / 20_000, () => stream),
};

if (installed('mlr')) {
  reportRatio(
    'CSV, as fast as Miller',
    measure('mlr --icsv --opprint --barred cat', csv(300_000), 1),
    measure(ttable, csv(300_000)),
    { atLeast: 2 },
  );
}
const arrow2csv = `${NODE} "${ROOT}node_modules/apache-arrow/bin/arrow2csv.js"`;
reportRatio('flights-200k.arrow, as fast as arrow2csv', measure(arrow2csv, flights, 1), measure(ttable, flights), {
  atLeast: 5,
});

for (const [name, file] of Object.entries(FORMATS)) {
  const [small, large] = [500_000, 5_000_000].map((rows) => measure(ttable, file(rows), 1));
  const detail = `${large.megabytes.toFixed(0)} MB against ${small.megabytes.toFixed(0)} MB`;
  report(`${name}, peak memory at ten times the input`, large.megabytes / small.megabytes, '×', {
    atMost: 1.25,
    detail,
  });
}
