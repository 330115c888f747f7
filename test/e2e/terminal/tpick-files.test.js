// tpick's own list of files, and its history of queries.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import t from 'tap';
import { TPICK } from '../../support/run.js';
import { KEY, play, session } from '../../support/terminal.js';

t.jobs = 2;

/** Makes a folder with these files, whose names are given as Latin-1, and these links. */
function tree(t, files, links = {}) {
  const root = mkdtempSync(`${tmpdir()}/ttable-test-`);
  t.teardown(() => rmSync(root, { recursive: true, force: true }));
  for (const name of [...files, ...Object.keys(links)]) {
    const path = Buffer.from(`${root}/${name}`, 'latin1');
    mkdirSync(Buffer.from(dirname(`${root}/${name}`), 'latin1'), { recursive: true });
    if (name in links) symlinkSync(links[name], path);
    else writeFileSync(path, '');
  }
  return root;
}

const within = (t, root, line) => session(t, `(cd ${root}; ${line})`, { columns: 100 });

async function listed(t, root, flags = '') {
  const run = within(t, root, `tpick -f '' --print0 ${flags}`);
  await run.ended();
  return run.file('out', 'latin1').split('\0').slice(0, -1);
}

t.test('with nothing piped in, the menu lists files, and a reload gives lines', async (t) => {
  const root = tree(t, ['src/main.c', 'z.txt', '.git/HEAD', 'src/node_modules/x.js']);
  const menu = within(t, root, `tpick --bind 'ctrl-r:reload(seq 3)'`);
  await menu.shows(/2\/2\n❯ z.txt\n {2}src\/main.c$/);
  await play(t, menu, [['\x12', '3/3']]);
  menu.type(KEY.enter);
  t.has(await menu.ended(), { out: '1\n', status: 0 });
});

t.test('the walker flags', async (t) => {
  const root = tree(t, ['.env', '.cache/c', '.git/HEAD', 'a/b/f', 'xa/b/g'], { link: 'a/b', broken: 'nowhere' });
  for (const [flags, expected] of [
    ['', '.env broken .cache/c link/f a/b/f xa/b/g'],
    ['--walker file', '.env broken link a/b/f xa/b/g'],
    ['--walker dir,follow', 'a/ link/ xa/ a/b/ xa/b/'],
    ['--walker-skip a/b,.cache,link', '.env broken .git/HEAD xa/b/g'],
    ['--walker-root .git --walker-root ./a/ xa --walker=dir,file', 'a/ xa/ a/b/ xa/b/ a/b/f xa/b/g'],
  ])
    t.equal((await listed(t, root, flags)).join(' '), expected, flags);
});

t.test('names come out exactly, whatever they look like', async (t) => {
  const names = [
    '\x1f\x8b\x08gzip',
    '\x1b[31mred',
    'cr\r',
    'new\nline',
    '{"a":1}',
    '\xff\xfe/\xe9',
    '-x',
    'caf\xc3\xa9',
  ];
  t.strictSame((await listed(t, tree(t, names), '--ansi --from json')).sort(), names.sort());
});

t.test('a folder that takes several batches is listed whole', async (t) => {
  const names = Array.from({ length: 2048 }, (_, at) => `${at}`);
  t.strictSame((await listed(t, tree(t, names))).sort(), names.sort());
});

t.test('loops of links end, even among folders that all link to each other', async (t) => {
  const folders = [...'abcdefghijkl'];
  const links = Object.fromEntries(folders.flatMap((from) => folders.map((to) => [`${from}/${to}`, `../${to}`])));
  const files = folders.map((folder) => `${folder}/file`);
  const found = await listed(t, tree(t, files, { ...links, up: '..', here: '.', self: 'self' }));
  t.strictSame(found.slice(0, 13), ['self', ...files]);
  t.ok(found.includes('l/a/file') && found.length < 300);
});

t.test('an unreadable folder is passed over with a note, and a bad root is an error', async (t) => {
  const root = tree(t, ['locked/a', 'open/b']);
  const unprivileged = process.getuid() === 0 ? 'setpriv --bounding-set=-dac_override,-dac_read_search' : '';
  const line = `chmod 0 locked; ${unprivileged} "${process.execPath}" "${TPICK}"; chmod 700 locked`;
  const menu = within(t, root, line);
  await menu.shows(/❯ open\/b\ncannot list "locked\/": permission denied/);
  menu.type(KEY.enter);
  t.strictSame(await menu.ended(), { out: 'open/b\n', status: 0, screen: 'before\nafter' });
  t.match(await within(t, root, 'tpick --walker-root open gone').ended(), {
    status: 2,
    screen: 'cannot list "gone": no such file',
  });
});

t.test('the history is recalled, keeps edits until the end, and is cut to size', async (t) => {
  const menu = session(t, String.raw`printf '1\n2\n3' > h; seq 50 | tpick --history h --history-size 4`);
  await menu.shows('50/50');
  await play(t, menu, [
    ['4\x10', '> 3 '],
    ['5\x10\x10\x10', '> 1 '],
    ['\x0e\x0e', '> 35 '],
    ['\x0e\x0e', '> 4 '],
  ]);
  writeFileSync(`${menu.cwd}/h`, '\nfrom another menu', { flag: 'a' });
  menu.type(KEY.enter);
  t.has(await menu.ended(), { out: '4\n' });
  t.equal(menu.file('h'), '2\n3\nfrom another menu\n4\n');
});

t.test('a history file is created, and gets the query unless the menu is cancelled', async (t) => {
  for (const [keys, expected] of [
    ['é\r', 'é\n'],
    ['2\x0f', '2\n'],
    ['2\x03', ''],
  ]) {
    const menu = session(t, `seq 3 | tpick --history h --bind 'ctrl-o:become(:)'`);
    await menu.shows('3/3');
    menu.type(keys);
    await menu.ended();
    t.strictSame([readFileSync(`${menu.cwd}/h`, 'utf8'), statSync(`${menu.cwd}/h`).mode & 0o777], [expected, 0o600]);
  }
});

t.test('a history file that cannot be written is reported', async (t) => {
  t.match(await session(t, 'seq 3 | tpick --history .').ended(), {
    status: 2,
    screen: '--history ".": it is a directory',
  });
  const menu = session(t, `seq 3 | tpick -q 2 --history h --bind 'load:execute-silent(rm h; mkdir h)+accept'`);
  t.match(await menu.ended(), { out: '2\n', status: 0, screen: 'the query was not saved' });
});
