import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import t from 'tap';
import { read, readBriefly, render } from '../support/engine.js';

const OK = 'HTTP/2 200 \r\nx-total: 1\r\n\r\n';
const response = (body) => Buffer.concat([Buffer.from(OK), Buffer.from(body)]);

t.test('the headers are a title, above a body of any format', async (t) => {
  const arrow = tableToIPC(tableFromArrays({ a: Int32Array.of(1), b: Int32Array.of(2) }));
  const bodies = ['[{"a":1,"b":2}]', '\ufeffa,b\r\n1,2\r\n', '- a: 1\n  b: 2\n', 'a=1 b=2\n', arrow];
  const savedAgain = Buffer.from(`\ufeff${OK.replaceAll('\r', '')}a,b\n1,2\n`, 'utf16le');
  for (const input of [...bodies.map(response), savedAgain]) {
    const expected = { table: ['a|b', '1|2'], above: ['HTTP/2 200', 'x-total: 1'], below: [], messages: [] };
    t.strictSame(readBriefly(input, {}, 1), expected);
    t.strictSame(render(input, { to: 'csv' }), { out: 'a,b\n1,2\n', messages: [] });
  }
  t.match(readBriefly(`${OK}{"items":[{"a":1}]}`, { unwrap: true }), { above: [/200/, /x-total/, /rows at items/] });
  t.match(read(`${OK}{"a":1}\n{"a"}\n`).messages, [/input:5: broken JSON/]);
});

t.test('only the last status gets a note', async (t) => {
  const before = 'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 401 Unauthorized\r\nA: b\r\n\r\n';
  t.match(readBriefly(`${before}${OK}{"a":1}`), { table: ['a', '1'], above: { length: 5 }, messages: { length: 0 } });
  t.strictSame(render(`${before}{"a":1}`, { to: 'csv' }, 7), {
    out: 'a\n1\n',
    messages: ['note: input: the server answered HTTP/1.1 401 Unauthorized'],
  });
  t.match(read('HTTP/2 502\r\n\r\n<html>\n').messages, [/answered HTTP\/2 502/, /this is HTML/]);
});

t.test('a body that is empty or compressed', async (t) => {
  for (const input of [OK, OK.trimEnd()])
    t.match(render(input, { to: 'csv', from: 'json' }), { out: /^$/, messages: [/^note: .*no body/] });
  t.match(read(response(gzipSync('[]'))).messages[0], /^fail: .*--compressed/);
});

t.test('a log of status lines, and input that flags take line by line, keep their lines', async (t) => {
  t.equal(read('HTTP/1.1 200 OK\nHTTP/1.1 404 Not Found\n').records.length, 2);
  t.equal(read(`${OK}x`, { from: 'lines' }).records.length, 3);
  t.strictSame(readBriefly(`${OK}a,b\n1,2\n`, { skip: 3 }).table, ['a|b', '1|2']);
});
