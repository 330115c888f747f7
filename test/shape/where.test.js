import t from 'tap';
import { render } from '../support/engine.js';
import { ttable } from '../support/run.js';

const RECORD =
  '{"n":5,"big":9007199254740993,"s":"Disk 42 full","nil":null,"ok":true,"o":{"l":[7,{"k":"v"}],"x.y":1},"o.z":2,"odd name":1,"notes":"","@t":1}';
const holdsFor = (where) => render(RECORD, { where, to: 'ndjson' }).out !== '';

t.test('conditions that hold', async (t) => {
  const conditions = [
    'n == 5.0',
    'n * 2 + 1 == 11 and n % 2 == 1 && n / 2 == 2.5',
    '-n < 0',
    'n < 1 or n > 4',
    'not n == 4',
    '!(n == 4 || false)',
    'not n > 9 and ok',
    'big == 9007199254740993',
    'big - 1 == 9007199254740992',
    'big > 9007199254740992',
    String.raw`s =~ "\d+ f"`,
    `s =~ '(?i)^disk'`,
    's !~ "^x"',
    'n =~ "^5$"',
    's > "A"',
    `s + "!" == 'Disk 42 full!'`,
    'n in [1, 5]',
    's not in ["a"]',
    'nil == null',
    'absent == null',
    'nil != 0',
    'notes == ""',
    'o.l.0 == 7',
    'o.l[1].k == "v"',
    'o.x.y == 1',
    'o.z == 2',
    'col("odd name") == 1',
    '@t == 1',
  ];
  t.same(
    conditions.filter((where) => !holdsFor(where)),
    [],
  );
});

t.test('conditions that do not', async (t) => {
  const conditions = [
    'big == 9007199254740992',
    'n == "5"',
    'nil < 1',
    'nil >= 0',
    'nil =~ "null"',
    'n / 0 > 0',
    's > 1',
    'n in []',
    'not ok',
    'constructor',
    'o.__proto__',
  ];
  t.same(conditions.filter(holdsFor), []);
});

t.test('a comparison that can never hold is explained, and one that can is not', async (t) => {
  const note = (where, input) => ttable(['--where', where], input);
  t.has(note('use == 10', 'disk,use\na,high\n'), {
    status: 0,
    err: 'ttable: "use" holds text such as "high", which never matches the number 10; match it with =~\n',
  });
  t.match(note('"200" == status', '{"status":200}').err, '"status" holds numbers, which never match the text "200"');
  t.equal(note('a == 1', '{"a":"x"}\n{"a":0}\n').err, '');
  t.equal(note('a == "0042" or a > 1 or b == "2030-01-02"', 'a,b\n0042,x\n').err, '');
  t.match(note('level == error', '{"level":"error"}').err, /no column is named "error".* Text goes in quotes/);
});
