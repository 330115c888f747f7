import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { damaged } from '../support/arbitraries.js';
import { holds, read, render } from '../support/engine.js';
import { ttable } from '../support/run.js';

t.test('logfmt keys and escapes', async (t) => {
  for (const [line, record] of [
    ['msg=tick cpu%=5 req(ms)=7 a,b=1', { msg: 'tick', 'cpu%': '5', 'req(ms)': '7', 'a,b': '1' }],
    [String.raw`"a b"=1 "c=\"d"="x"`, { 'a b': '1', 'c="d': 'x' }],
    [String.raw`a="\x1b\a\v\101\xc3\xa9\U0001f600" b="\xff"`, { a: '\x1b\x07\vAé😀', b: '\\xff' }],
    [String.raw`a="C:\dir\bin"`, { a: 'C:\\dir\\bin' }],
    ['GET /find?q=1 a=1 b=done (ok)', { prefix: 'GET /find?q=1', a: '1', b: 'done (ok)' }],
    ['\x1b[1ma\x1b(B\x1b[m=1', { a: '1' }],
  ])
    t.strictSame(read(`${line}\n`, { from: 'logfmt' }).records, [record], line);
});

t.test('keys with signs are detected, but not prose, code or URLs', async (t) => {
  const isLogfmt = (line) =>
    !('value' in read(`${line}\n`.repeat(4)).records[0]) &&
    render(`${line}\n`.repeat(4), { to: 'csv' }).out ===
      render(`${line}\n`.repeat(4), { to: 'csv', from: 'logfmt' }).out;
  for (const line of ['msg=tick cpu%=5 req(ms)=7', '"a b"=1 c=2']) t.ok(isLogfmt(line), line);
  for (const line of ['so f(x)=3 and y=2', 'x+=1 y*=2', 'numpy>=1.2', 'http://a.example/?q=1', 'f(a=1, b=2)'])
    t.notOk(isLogfmt(line), line);
});

t.test('server-sent events: unknown fields, and data that is not JSON', async (t) => {
  const { records, messages } = read(
    'x-y: 1\nevent: e\nfoo\ndata: {"a":\nfoo: 2\ndata: 1}\n\nid: 2\ndata: {"a":1} or so\n\n',
    { from: 'sse' },
  );
  t.strictSame(
    [records, messages],
    [
      [
        { event: 'e', a: '1' },
        { event_id: '2', value: '{"a":1} or so' },
      ],
      [],
    ],
  );
  t.match(ttable(['-f', 'sse'], 'data: {"a":1}\n\ndata: {"a":'), { status: 1, err: /broken JSON/ });
});

const VALID = {
  logfmt: ['at=1 msg="a \\"b\\" \\xc3\\xa9 \\U0001f600" cpu%=5\nweb | "k y"=é debug n=2, m=3\nat=2 msg=disk is full\n'],
  text: [
    'NAME    READY   LAST SEEN\nweb-1   1/1     2 days\n漢字    0/1\n\nID  SIZE\n1   20\n',
    '  PID TTY      TIME CMD\n----- ---  -------- ---\n    1 ?    00:00:01 init -x\n  204 pts  00:10:00 sh\n(2 rows)\n',
    'total 8\n-rw-r--r-- 1 me me  12 Jan  1 10:00 a b\ndrwxr-xr-x 2 me me 409 Feb 11  2020 c\n',
  ],
};

for (const [format, inputs] of Object.entries(VALID)) {
  const mutated = damaged(
    fc.constantFrom(...inputs),
    fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from(' \t\r\n="\\-'))),
  );
  t.test(`mutated ${format} never throws`, (t) =>
    holds(t, 200, mutated, fc.constantFrom(format, undefined), fc.constantFrom(7, Infinity), (bytes, from, size) => {
      assert.equal(typeof render(bytes, { from }, size).out, 'string');
    }),
  );
}
