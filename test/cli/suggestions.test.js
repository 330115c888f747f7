import t from 'tap';
import { range, ttable } from '../support/run.js';

const ROW = '{"id":1,"qty":2,"Status":"ok","created_at":3,"http.code":4,"user":{"geo":5,"name":"Ann"}}';

t.test('a close name is suggested', async (t) => {
  for (const [typed, meant] of [
    ['qyt', 'qty'],
    ['STATUS', 'Status'],
    ['created', 'created_at'],
    ['code', 'http.code'],
    ['user.nmae', 'user.name'],
  ])
    t.equal(ttable(['-c', typed], ROW).err, `ttable: no column is named "${typed}"; did you mean "${meant}"?\n`);
});

t.test('if no name is close, the names are listed', async (t) => {
  for (const [args, status, err] of [
    [['-c', 'year'], 1, '"year"; the columns are id, qty, Status, created_at, http.code, user\n'],
    [['-c', 'ip'], 1, '"ip"; the columns are id,'],
    [['-c', 'user.age'], 1, 'the columns are user.geo, user.name, id,'],
    [['--path', 'results'], 2, /nothing is at --path results; the paths are .*user/],
    [['--agg', 'stddev(qty)'], 2, /no aggregate "stddev"; the aggregates are .*sum/],
    [['--add', 'a=frobnicate(id)'], 2, /the functions are .*lower/],
    [['--style', 'id=purple'], 2, /not a colour; use .*magenta/],
    [['--frobnicate'], 2, 'unknown flag --frobnicate; see ttable --help'],
  ])
    t.match(ttable(args, ROW), { status, err }, args.join(' '));
});

t.test('a long list of columns is cut, and its names are made safe', async (t) => {
  const header = ['\x1b[2J', ...range(100, (i) => `column${i}`)].join(',');
  const { err } = ttable(['--from', 'csv', '-c', 'year'], `${header}\n${range(101, (i) => i).join(',')}\n`);
  t.match(err, /column0, column1, .* and \d+ more \(--schema lists all\)\n$/);
  t.notMatch(err, '\x1b');
});
