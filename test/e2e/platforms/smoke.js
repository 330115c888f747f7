// Runs under any Node on any system, with nothing but the built package. It prints what passed, a line each.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { createTable, renderTable } from 'ttable';
import { renderToString, text as uiText } from 'ttable/ui';
import { emulatorNamed } from '#lib/launch/choose';
import { heldCommandLine } from '#lib/launch/held-command';

const [samples] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'ttable-smoke-'));
const env = { ...process.env, TMPDIR: folder, TEMP: folder, TMP: folder };
const pathOf = (name) => fileURLToPath(new URL(`../../../dist/bin/${name}.cjs`, import.meta.url));

function run(name, args, input = '') {
  const options = { input, env, encoding: 'utf8', maxBuffer: 2 ** 30 };
  const { stdout, stderr, status } = spawnSync(process.execPath, [pathOf(name), ...args], options);
  assert.deepEqual([stderr, status], ['', 0]);
  return stdout;
}

/** Devanagari takes string-width, which is an ES module. */
const TABLE = '┌───────┐\n│ a     │\n├───────┤\n│ 漢👍🏽क │\n└───────┘\n';
const ROWS = 200_000;

const CHECKS = {
  'the filter': () => assert.equal(run('ttable', [], '{"a":"漢👍🏽क"}'), TABLE),
  'the help': () => assert.match(run('ttable', ['--help']), /--from FORMAT/),
  'other formats'() {
    for (const name of readdirSync(samples))
      assert.equal(run('ttable', [], readFileSync(join(samples, name))), TABLE, name);
  },
  async 'a pipe that stays open'() {
    const child = spawn(process.execPath, [pathOf('ttable'), '-n', '2', '-t', 'csv'], { env });
    child.stdin.write('{"a":1}\n');
    const first = await once(child.stdout, 'data');
    child.stdin.write('{"a":2}\n');
    const [rest, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    assert.deepEqual([first + rest, status], ['a\n1\n2\n', 0]);
  },
  spilling() {
    const path = join(folder, 'rows.ndjson');
    writeFileSync(path, Array.from({ length: ROWS }, (_, id) => `{"id":${id},"text":"${'x'.repeat(150)}"}\n`).join(''));
    assert.equal(run('ttable', ['--sample', 'all', path]).split('\n').length, ROWS + 5);
    assert.match(
      run('ttable', ['-s', 'id:desc', '--memory', '1M', '-c', 'id', '-t', 'csv', path]),
      /^id\n199999\n199998\n/,
    );
    assert.deepEqual(readdirSync(folder), ['rows.ndjson']);
  },
  'tpick --filter': () => assert.equal(run('tpick', ['--filter', '漢'], 'a\n漢字\n'), '漢字\n'),
  async 'the library'() {
    assert.equal(renderTable([{ a: '漢👍🏽क' }]), TABLE);
    assert.equal(await text(createTable().end('{"a":"漢👍🏽क"}')), TABLE);
    assert.equal(renderToString(uiText('abcdef', { wrap: 'truncate' }), { columns: 4 }), 'abc…');
  },
};
if (process.platform === 'win32') {
  CHECKS['a command for cmd'] = () => {
    const said = join(folder, 'it said');
    const { program, args } = heldCommandLine(emulatorNamed('cmd'), `echo "a  & b"> "${said}" & exit`);
    // Wine's `start` splits and quotes its arguments again, which that of Windows does not.
    const withoutStart = args.toSpliced(args.indexOf('start'), 2);
    spawnSync(program, withoutStart, { windowsVerbatimArguments: true });
    assert.equal(readFileSync(said, 'utf8').trim(), '"a  & b"');
  };
}

try {
  for (const [name, check] of Object.entries(CHECKS)) {
    await check();
    writeSync(1, `${name}\n`);
  }
  writeSync(1, 'all passed\n');
} finally {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
