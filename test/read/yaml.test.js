import fc from 'fast-check';
import t from 'tap';
import { createTable } from 'ttable';
import { stringify } from 'yaml';
import { holds, read, readBriefly, render } from '../support/engine.js';
import { linesOf, ndjson, range, shell, startTtable, tpick, ttable, until } from '../support/run.js';

const asNdjson = (input, options, chunkSize = 7) =>
  render(input, { from: 'yaml', to: 'ndjson', ...options }, chunkSize);
const PODS = 'apiVersion: v1\nitems:\n- name: api\n  ready: true\n- name: db\n  ready: false\nkind: List\n';

t.test('scalars are exact', async (t) => {
  // biome-ignore format: a table
  const expected = {
    '9007199254740993': '9007199254740993', '1.50': '1.50', '+7': '7', '-.5': '-0.5', '1.': '1.0', '1E400': '1E400',
    '0xFFFFFFFFFFFFFFFF': '18446744073709551615', '0o17': '15', '0644': '"0644"', '-.inf': '"-Infinity"', '[.nan]': '["NaN"]',
    NO: '"NO"', True: 'true', '~': 'null', '': 'null', '.': '"."', '2031-03-04': '"2031-03-04"', '"1"': '"1"', '!!str 1': '"1"',
    '!!int "1"': '1', '!!binary aGk=': '"aGk="', '!Ref a': '{"!Ref":"a"}', '!P {b: 1}': '{"_tag":"!P","b":1}', '|\n  x\n  ---': '"x\\n---\\n"',
  };
  for (const [source, json] of Object.entries(expected))
    t.strictSame(asNdjson(`a: ${source}\n`), { out: `{"a":${json}}\n`, messages: [] }, source);
  t.equal(asNdjson('%YAML 1.1\n---\na: NO\n').out, '{"a":"NO"}\n');
});

t.test('keys of any kind, repeated keys and merge keys', async (t) => {
  t.equal(
    asNdjson('{2: a, 1.0: b, null: c, [x]: d, 2: e, "<<": f}').out,
    '{"2":"a","1.0":"b","null":"c","[\\"x\\"]":"d","2_2":"e","<<":"f"}\n',
  );
  t.strictSame(readBriefly('- &a {x: 1, y: 2}\n- y: 3\n  <<: *a\n- <<: [{x: 4}, *a]\n- *a\n').table, [
    'x|y',
    '1|2',
    '1|3',
    '4|2',
    '1|2',
  ]);
});

t.test('a bad document is reported at its line, and the others are read', async (t) => {
  const bomb = range(12, (at) => `k${at + 1}: &k${at + 1} [${Array(9).fill(`*k${at}`)}]`).join('\n');
  const faults = [
    ['b: 1\nc: "x" y', /input:4: broken YAML/],
    ['b: *c', /input:3: .*\*c has no anchor/],
    ['b: &c [*c]', /input:3: .*inside the value/],
    ['<<: 1', /input:3: .*needs a mapping/],
    ['['.repeat(5000), /input:3: .*nested more than 400/],
    [`k0: &k0 ${'x'.repeat(999)}\n${bomb}`, /aliases expand to more than 64 MiB/],
  ];
  for (const [document, message] of faults) {
    const { out, messages } = asNdjson(`a: 1\r\n---\r\n${document}\n...\n# c\n---\n---\na: 2`);
    t.match([out, messages, messages.length], ['{"a":1}\n{"a":2}\n', [message], 1]);
  }
  t.match(asNdjson('# c\n- a: 1\n\n- b: 1\n', { maxColumns: 1 }).messages, [/input:4: more than 1 col/]);
  t.match(read(`a:\n  ${'- '.repeat(30_000)}b: 1\n`), { messages: { length: 0 }, records: { length: 2 } });
});

t.test('a document that is too large is refused, after the rows before it', async (t) => {
  const { out, messages } = asNdjson(`a: 1\n---\n${`- ${'x'.repeat(1021)}\n`.repeat(17_000)}`, {}, 65_536);
  t.match([out, messages], ['{"a":1}\n', [/fail: input:2: a YAML document is larger than 16 MiB/]]);
});

t.test('any rows survive, in any style and however long the document is', (t) => {
  const key = fc.stringMatching(/^[a-z][a-z :#-]{0,4}$/);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.string(), fc.integer(), fc.boolean(), fc.constantFrom(null, 'a\n\n b\n', '語', '---', '0x1')),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const styles = fc.record({
    collectionStyle: fc.constantFrom('any', 'flow'),
    indentSeq: fc.boolean(),
    aliasDuplicateObjects: fc.boolean(),
  });
  holds(t, 30, fc.array(value, { minLength: 8 }), styles, fc.nat(400), (values, style, padding) => {
    const items = [...values, ...values].map((a) => ({ a }));
    // The comment makes the parser hand over its finished items at an arbitrary place among the rows.
    const text = `#${'-'.repeat(16 * 1024 - padding)}\n${stringify({ data: { items } }, style)}`;
    const { out, messages } = asNdjson(text, { path: 'data.items' }, 1000);
    return messages.length === 0 && out === ndjson(items);
  });
});

t.test('a long mapping keeps its anchors, and the order of its keys', async (t) => {
  const members = range(3000, (at) => `  k${at}: ${at === 0 ? '&a 0' : '*a'}\n`).join('');
  const { out, messages } = asNdjson(`m: &a\n${members}last: *a\n`, {}, Infinity);
  t.strictSame([out, messages], [`{"m":{${range(3000, (at) => `"k${at}":0`)}},"last":0}\n`, []]);
});

t.test('YAML is known by its content, and other text with colons is not', async (t) => {
  const formatOf = (input) => /^format: +(\w+)/m.exec(ttable(['--explain'], input).out)[1];
  t.equal(formatOf(PODS), 'yaml');
  for (const input of [
    '# c\n- {a: 1, b: 2}\n- {a: 3, b: 4}\n',
    'a: 1\nb: 2\n---\na: 3\nb: 4\n',
    '```yaml\n- a: 1\n- a: 3\n```\n',
  ])
    t.match(read(input).records, [{ a: '1' }, { a: '3' }], input);
  t.equal(read(range(3000, (at) => `- a: ${at}\n  b: "x\n    y"\n`).join('')).records.length, 3000);
  for (const input of [
    '- fix: a typo\n- feat: a new flag\n',
    '- milk\n- eggs\n',
    'Pros:\n- cheap\n- fast\nCons:\n- loud\n',
    'INFO: started\nWARN: slow\n',
    'error:\n  code: 1\nerror:\n  code: 2\n',
    'try:\n    import a\nexcept ImportError:\n    a = None\n',
    'all: a.o\n\tcc a.o\nclean:\n\trm a.o\n',
    '---\ntitle: Notes\ndraft: true\n---\nSome text here.\n',
    'Usage:\n  tool FILE\nNote: see below: it helps\n',
  ])
    t.strictSame(Object.keys(read(input).records[0]), ['value'], input);
});

t.test("a wrapper's rows are found as in JSON, by the commands and the library", async (t) => {
  const csv = 'name,ready\napi,true\ndb,false\n';
  for (const flags of [['--unwrap'], ['--path', 'items']]) t.equal(ttable([...flags, '-t', 'csv'], PODS).out, csv);
  t.match(ttable([], PODS).err, /--path items/);
  t.match(tpick(['--path', 'items', '--filter', 'db'], PODS).out, /^\{"name":"db","ready":false\}\n$/);
  t.equal((await createTable({ path: 'items', to: 'csv' }).end(PODS).toArray()).join(''), csv);
  const named = `cd "$(mktemp -d)"; echo 'a: 1' > a.yml; printf '[\\n {a: 2}\\n]' > b.yaml; printf '{"a":3}\\n{"a":4}\\n' > c.yaml`;
  t.equal(shell(`${named}; ttable -t csv a.yml b.yaml c.yaml; rm -r "$PWD"`).out, 'a\n1\n2\n3\n4\n');
});

t.test('documents stream', async (t) => {
  const run = startTtable(t, ['-t', 'ndjson']);
  run.write('a: 1\nb: 2\n---\na: 3\n');
  await until(() => run.out.includes('"b":2'));
  run.child.stdin.end('b: 4\n');
  await until(() => run.out.includes('"b":4'));
  t.strictSame(linesOf(run.out), ['{"a":1,"b":2}', '{"a":3,"b":4}']);
});
