import t from 'tap';
import { read, readBriefly } from '../support/engine.js';

t.test('past --max-columns, every reader gives the rows before it and names the line', async (t) => {
  const INPUTS = {
    logfmt: ['a=1 b=2\na=3 b=4\nc=5 d=6\n', 3],
    prefixed: ['web | {"a":1}\nweb | {"a":3}\nweb | {"c":5,"d":6}\n', 3],
    sse: ['data: {"a":1}\n\ndata: {"a":3}\n\ndata: {"c":5,"d":6}\n\n', 5],
    stanzas: ['a = 1\nb = 2\n\na = 3\nb = 4\n\nc = 5\nd = 6\n', '\\d+'],
    json: ['{"rows":[{"a":1},\n{"a":3},\n{"c":5,"d":6}]}', 3, { path: 'rows' }],
  };
  for (const [from, [input, line, more]] of Object.entries(INPUTS)) {
    const { records, messages } = read(input, { from, maxColumns: 2, ...more });
    t.strictSame(
      records.map(({ a }) => a),
      ['1', '3'],
      from,
    );
    t.match(messages, [new RegExp(`^fail: input:${line}: more than 2 columns`)], from);
  }
});

t.test('server-sent events: a stray line, and data past the limit', async (t) => {
  t.match(readBriefly('data: {"a":1}\n\nstray\ndata: {"a":2}\n\n', { from: 'sse' }), {
    table: ['a', '1', '2'],
    messages: [/input:3: this line is not part of a server-sent event/],
  });
  const long = `data: {"a":1}\n\n${'data: 0123456789\n'.repeat(9)}`;
  t.match(read(long, { from: 'sse', maxRecordSize: 50 }), {
    records: [{ a: '1' }],
    messages: [/larger than 50 bytes/],
  });
});
