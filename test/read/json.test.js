import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { damaged, jsonText, ndjsonText, objectText } from '../support/arbitraries.js';
import { holds, read, render } from '../support/engine.js';
import { rowsOfTrees, treesOf } from '../support/json-oracle.js';
import { sharedData } from '../support/run.js';

function readByTokens(input) {
  try {
    return { rows: rowsOfTrees(treesOf(`${input}`)), isValid: true };
  } catch {
    return { isValid: false };
  }
}

const arrayText = fc
  .tuple(fc.array(jsonText, { maxLength: 5 }), fc.constantFrom(',', ',\n', '\r\n,'))
  .map(([items, comma]) => `[${items.join(comma)}]`);
/** Records with the same keys and blanks, which the scanner's fast lane takes. */
const repeatedItems = fc
  .tuple(fc.array(fc.tuple(jsonText, jsonText), { minLength: 4, maxLength: 9 }), fc.constantFrom('', ' '))
  .map(([pairs, blank]) => pairs.map(([a, b]) => `{"a":${blank}${a},${blank}"a long key":${b}${blank}}`));
const validText = fc.oneof(
  ndjsonText,
  arrayText,
  repeatedItems.map((items) => items.join('\n')),
  repeatedItems.map((items) => `[${items}]`),
);

t.test('the scanner agrees with stream-json on valid input', (t) =>
  holds(t, 500, validText, (input) => {
    const { rows, messages } = read(input);
    assert.deepEqual(messages, []);
    assert.deepEqual(rows, readByTokens(input).rows);
  }),
);

t.test('the scanner agrees with stream-json on what is damaged', (t) =>
  holds(
    t,
    1500,
    damaged(fc.oneof(fc.array(objectText, { maxLength: 3 }), repeatedItems).map((items) => `${items}`)).filter(isUtf8),
    (inner) => {
      const input = `[{},${inner}\n,{}]`;
      const { rows, messages } = read(input);
      const twin = readByTokens(input);
      assert.equal(messages.length === 0, twin.isValid);
      if (twin.isValid) assert.deepEqual(rows, twin.rows);
    },
  ),
);

t.test('chunk boundaries never change what is read', (t) =>
  holds(
    t,
    300,
    fc.oneof(validText, damaged(validText)),
    fc.constantFrom('json', 'ndjson'),
    fc.integer({ min: 2, max: 50 }),
    (input, from, size) => {
      const summary = (chunkSize) => {
        const { rows, messages } = read(input, { from }, chunkSize);
        return [rows, messages.map((message) => /^\w+: input:?\d*/.exec(message)?.[0]).sort()];
      };
      assert.deepEqual(summary(1), summary(Infinity));
      assert.deepEqual(summary(size), summary(Infinity));
    },
  ),
);

const [suite, withSuite] = sharedData('JSONTestSuite');
t.test('JSONTestSuite: every valid document is read, as stream-json reads it', withSuite, async (t) => {
  for (const name of readdirSync(suite).filter((file) => file.endsWith('.json'))) {
    const input = readFileSync(`${suite}/${name}`);
    const { rows, messages } = read(input);
    t.strictSame({ rows, messages }, { rows: readByTokens(input).rows, messages: [] }, name);
  }
});

t.test('the forms that JSON comes in', async (t) => {
  const two = [{ a: '1' }, { a: '2' }];
  const forms = [
    '{"a":1}\n{"a":2}',
    '{"a":1}{"a":2}',
    '[{"a":1},{"a":2}]',
    '{\n  "a": 1\n}\n{\n  "a": 2\n}\n',
    '[{"a":1}]\n[]\n[{"a":2}]',
    '[][{"a":1}][{"a":2}]',
    '\r\n{"a":1}\r\r{"a":2}\r',
  ];
  for (const form of forms) t.strictSame([read(form).records, read(form).messages], [two, []], JSON.stringify(form));
  t.strictSame(read('[1,"x"]\n[2,"y"]\n').records, [
    { 1: '1', 2: 'x' },
    { 1: '2', 2: 'y' },
  ]);
  t.strictSame(read('[1,"x"]\n').records, [{ value: '1' }, { value: 'x' }]);
  t.strictSame(read('[1,"x"]\n', { from: 'ndjson' }).records, [{ 1: '1', 2: 'x' }]);
  t.strictSame(read('1\n"two"\nnull').records, [{ value: '1' }, { value: 'two' }, { value: 'null' }]);
});

t.test('nested values are compact, with their numbers as written', async (t) => {
  t.strictSame(read('{"n": { "x" : [1.50, 9007199254740993], "s": "\\u65e5 \\/" }}').records, [
    { n: '{"x":[1.50,9007199254740993],"s":"日 /"}' },
  ]);
});

t.test('a repeated key keeps both values', async (t) => {
  t.strictSame(
    read('{"a":1,"a":2}').rows[0].map(([name, , text]) => name + text),
    ['a1', 'a2'],
  );
});

t.test('reading resumes at the record after the damage, never inside it', async (t) => {
  const cases = [
    ['{"a":1}\n{"a":\n{"a":2}\n', 2],
    ['{"a":1}\n{"junk":"open\n{"a":2}\n', 2],
    ['{"a":1}\n\n404 not found\n{"a":2}\n', 3],
    ['{"a":1}\r\n[INFO] up\r\n{"a":2}\r\n', 2],
    ['{"a":1}\n[1] 4242 done\n{"a":2}\n', 2],
    ['[{"a":1},{"a":none,"l":[{"a":9}]},{"a":2}]', 1],
    ['[\n  {"a":1},\n  {"a":"open},\n  {"a":2}\n]', 3],
    ['[\n  {"a":1}\n  {"a":2}\n]', 3],
    ['{\n  "a": 1\n}\n{\n  "x": oops,\n  "l": [\n    {"a":9}\n  ]\n}\n{\n  "a": 2\n}\n', 5],
    ['{"a":1}\n{"a":2}\n{"a":3', 3],
    ['[{"a":1},\n{"a":2},\n{"a":', 3],
    ['[{"a":1},\n{"a":2}', 2],
  ];
  for (const [input, line] of cases) {
    const { records, messages } = read(input);
    t.strictSame(
      [records, messages.map((message) => message.split(': ')[1])],
      [[{ a: '1' }, { a: '2' }], [`input:${line}`]],
      JSON.stringify(input),
    );
  }
});

t.test('the rows at a path are those that stream-json finds there, in chunks of any size', (t) =>
  holds(
    t,
    300,
    fc.array(
      fc.tuple(
        jsonText,
        validText.filter((text) => text[0] === '['),
        jsonText,
      ),
      { minLength: 1, maxLength: 3 },
    ),
    fc.integer({ min: 1, max: 40 }),
    (groups, size) => {
      const input = `{"g": [${groups.map(([before, rows, after]) => `{"x":${before}, "rows": ${rows},"y":${after}}`)}]}\n`;
      const lists = treesOf(input)[0].members[0][1].members.map(([, group]) => group.members[1][1]);
      const { rows, messages } = read(input, { path: 'g[].rows' }, size);
      assert.deepEqual([rows, messages], [rowsOfTrees(lists), []]);
    },
  ),
);

t.test('comments and last commas change nothing, wherever they stand', (t) =>
  holds(
    t,
    400,
    validText,
    fc.infiniteStream(fc.constantFrom('', '', ' /* "] */ ', '/**/', ' // },\n')),
    fc.integer({ min: 1, max: 30 }),
    (input, gaps, size) => {
      const commented = input.replace(/"(?:[^"\\]|\\.)*"|(?<=[^\s[{]\s*)[\]}]|[,:]/g, (token) =>
        token[0] === '"' ? token : /[,:]/.test(token) ? token + gaps.next().value : `,${gaps.next().value}${token}`,
      );
      fc.pre(!/^\[[^[{]/.test(input));
      const expected = read(input, { from: 'json' });
      assert.deepEqual(read(`// made by hand\n${commented}`, {}, size), expected);
      if (input[0] === '[') assert.deepEqual(read(`{/* c */"a":${commented},}`, { path: 'a' }, size), expected);
    },
  ),
);

t.test('NaN and the infinities are numbers, and strings in JSON', async (t) => {
  const input = '{"x":Infinity,"n":[NaN, -Infinity]}\n{"x":2}\n{"x":NaN}\n{"x":-Infinity}\n';
  for (const size of [1, Infinity]) {
    t.strictSame(render(input, { to: 'ndjson', sort: 'x' }, size), {
      out: '{"x":"-Infinity"}\n{"x":2}\n{"x":"Infinity","n":["NaN","-Infinity"]}\n{"x":"NaN"}\n',
      messages: [],
    });
  }
});

t.test('what only looks like those is still damage', async (t) => {
  for (const bad of [
    '{"a":NaNo}',
    '{"a":Inf}',
    '{"a":1,,}',
    '{,}',
    '{"a":[,]}',
    '{"a":1 / 2}',
    '/*.log: not found',
    '/usr/bin/x: no',
  ])
    t.match(
      read(`{"a":1},\n${bad}\n{"a":2} // end\n`),
      { records: { length: 2 }, messages: { length: 1, 0: /input:2: / } },
      bad,
    );
  t.match(read('[{"a":1}, /* never closed'), { records: { length: 1 }, messages: [/input:1: /] });
});

t.test('a record of a JSON sequence that is cut off takes no other with it', async (t) => {
  t.match(read('\x1e{"a":1}\n\x1e{"a":\x1e{\n  "a": 2\n}\n'), {
    records: [{ a: '1' }, { a: '2' }],
    messages: { length: 1 },
  });
});
