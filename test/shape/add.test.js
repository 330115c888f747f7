import t from 'tap';
import { render } from '../support/engine.js';
import { ttable } from '../support/run.js';

const RECORD =
  '{"n":5,"d":0.1,"big":9007199254740993,"s":" /Api/日本 ","l":["a","b"],"nil":null,"t":"2031-03-04T09:00:00Z","j":"$&","w":{"S":"hoe"}}';

t.test('the value of each kind of expression', async (t) => {
  // biome-ignore format: a table
  const values = {
    'd * 3': '0.3', 'big + 2': '9007199254740995', 'big / 3': '3002399751580331', '2 / 3': '0.666666666666667',
    '0.3 / d': '3', 'big % d': '0', 'round(1.005, 2)': '1.01', 'round(-2.5)': '-3', 'round(1250, -2)': '1300',
    'floor(-d)': '-1', 'ceil(d)': '1', 'abs(-big)': '9007199254740993', 'len(s)': '9', 'len(l)': '2',
    'upper(trim(s))': '"/API/日本"', 'LOWER("É")': '"é"', 'replace("a.b.c", ".", j)': '"a$&b$&c"',
    'split("a,b", ",")': '["a","b"]', 'split(s, "/")[1]': '"Api"', 'split("a,b", ",", 5)': 'null', 'len(split(s, "/"))': '3',
    'extract(s, "A\\w+")': '"Api"', 'extract(s, "/(.)")': '"A"', 'extract(s, "x")': 'null', 'contains(l, "a")': 'true',
    'contains(s, "api")': 'false', 'starts(l[], "b")': 'true', 'ends(big, "93")': 'true', 'num("1,200") + 1': '1201',
    'num("2s")': '2', 'text(big)': '"9007199254740993"', 'if(n > 1, l, 0)': '["a","b"]', 'if(nil, 1, 2)': '2',
    'nil ?? n': '5', 'nil ?? 0 > 1': 'false', 'lower(nil)': 'null', 'nil + 1': 'null', 'if(n = 5, 0, 1 / 0)': '0',
    't + "90s"': '"2031-03-04T09:01:30Z"', '(t + "1m") - t': '"60s"', 'extract(s + "12", "\\d+") > 9': 'true',
    'upper(w)': '"HOE"', 'contains(w, "o")': 'true', 'len(w)': '1',
    'n = 5 AND n <> 4': 'true', 'n in (4, 5)': 'true', 'n not in (5)': 'false', 'nil is null': 'true', 'n IS NOT NULL': 'true',
  };
  for (const [expression, json] of Object.entries(values)) {
    const { out, messages } = render(RECORD, { add: `x = ${expression}`, select: ['x'], to: 'ndjson' });
    t.same([out, messages], [`{"x":${json}}\n`, []], expression);
  }
});

t.test('a column is replaced where it stands, and later steps see the new values', async (t) => {
  const config = { add: ['a=a*10', 'c=a+b'], where: 'c > 15', sort: 'c:desc', to: 'csv' };
  for (const chunkSize of [3, Infinity])
    t.equal(render('a,b\n1,1\n2,2\n3,3\n', config, chunkSize).out, 'a,b,c\n30,3,33\n20,2,22\n');
  const late = render('{"b":1}\n{"b":2,"a":7}\n', { add: 'a=b*2', to: 'ndjson' }, 8);
  t.equal(late.out, '{"b":1,"a":2}\n{"b":2,"a":4}\n', 'a column that first appears in a later batch');
});

t.test('CSV cells keep their text, and have their meaning in arithmetic', async (t) => {
  const add = ['digits=len(zip)', 'copy=zip', 'kib=size/1024', 'price=price ?? 0'];
  const { out } = render('zip,size,price\n02134,1K,1.50\n10001,2M,\n', { add, to: 'csv' });
  t.equal(out, 'zip,size,price,digits,copy,kib\n02134,1K,1.50,5,02134,1\n10001,2M,0,5,10001,2048\n');
});

t.test('a value that cannot be computed is null, with a note', async (t) => {
  const run = (expression) => ttable(['--add', `x=${expression}`, '-c', 'x', '-t', 'ndjson'], '{"a":1,"b":0,"s":"up"}');
  for (const [expression, note] of [
    ['a/b', /1 division by zero/],
    ['a%0', /1 division by zero/],
    ['s*2', /1 cell of "s" could not be used in arithmetic/],
    ['round(s)', /1 cell of "s" could not be used in arithmetic/],
    ['aa+1', /no column is named "aa"; did you mean "a"/],
  ])
    t.match(await run(expression), { out: '{"x":null}\n', err: note }, expression);
});

t.test('num drops an m that may be minutes or metres, with a note', async (t) => {
  const run = (expression, columns) => {
    const config = { add: `x=${expression}`, select: ['x'], to: 'csv', columns };
    const { out, messages } = render('{"v":"5m","line":"took 5m"}', config);
    return [out, ...messages].join('');
  };
  t.match(run('num("5m")'), /^x\n5\nnote: the m of "5m" may be minutes or metres.*"min"[^:]*$/);
  t.match(run('num(split(line, " ", 1))'), /^x\n5\nnote: the m of "5m"/);
  t.match(run('num(v)'), /^x\n5\nnote: the m of "5m".*--type 'v=duration'$/);
  t.same(
    [run('num("5min")'), run('num("1h5m")'), run('num(v)', { v: { type: 'duration' } }), run('round(v)')],
    ['x\n300\n', 'x\n3900\n', 'x\n300\n', 'x\n5\n'],
  );
});

t.test('a regular expression that never ends is stopped', async (t) => {
  const config = { add: 'x=extract(s, "^(a+)+$")', to: 'csv' };
  t.throws(() => render(`{"s":"${'a'.repeat(50)}b"}`, config), /takes too long/);
});
