// Runs one program as it is in Node, and compares that with its bundles, and with Bun and Deno.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import * as rolldown from 'rolldown';
import t from 'tap';
import { writeParquet } from '../../support/duckdb.js';
import { needs, program, ROOT, runProgram, shell } from '../../support/run.js';

const PROGRAM = `${ROOT}test/fixtures/portable-program.js`;
const PACKAGES = `${ROOT}dist/api/packages.cjs`;

/** Finds a program in its package for this platform. The install script that would link it is not run. */
function binaryIn(scope, path) {
  const folder = `${ROOT}test/node_modules/${scope}`;
  return (
    existsSync(folder) &&
    readdirSync(folder)
      .sort()
      .map((name) => join(folder, name, path))
      .find(existsSync)
  );
}

const BUNDLERS = {
  esbuild: async (format, outfile) =>
    (await esbuild.build({ entryPoints: [PROGRAM], bundle: true, platform: 'node', format, outfile })).warnings,
  async rolldown(format, file) {
    const warnings = [];
    const onLog = (_level, { message }) => warnings.push(message);
    await rolldown.build({ input: PROGRAM, platform: 'node', output: { format, file }, onLog });
    return warnings;
  },
};

t.test('importing loads no dependency', async (t) => {
  const { out } = program(`
    import 'ttable';
    import 'ttable/ui';
    import 'ttable/ui/testing';
    import { createRequire } from 'node:module';
    console.log(Object.keys(createRequire(import.meta.url).cache).join());`);
  t.notMatch(out, /node_modules/);
  t.match(out, /packages\.cjs/);
});

t.test('a program that uses every dependency', needs('zstd', 'xz', 'bzip2'), async (t) => {
  // Outside the project, so that no node_modules is within reach.
  const cwd = mkdtempSync(join(tmpdir(), 'ttable-portable-'));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  mkdirSync(`${cwd}/inputs`);
  writeFileSync(`${cwd}/inputs/rows.csv`, 'name,n\n"a, ""b""",1\nc,2\n');
  writeFileSync(`${cwd}/inputs/rows.yaml`, '- name: a\n  n: 1\n- name: b\n  n: 2\n');
  writeFileSync(`${cwd}/inputs/large.json`, JSON.stringify({ note: 'x'.repeat(2 ** 20), rows: [{ n: 1 }] }, null, 1));
  shell('for tool in zstd xz bzip2; do $tool -k inputs/rows.csv; done', '', { cwd });
  for (const codec of ['snappy', 'lz4_raw', 'zstd'])
    await writeParquet(`${cwd}/inputs/${codec}.parquet`, 'FROM range(30)', `COMPRESSION ${codec}, PARQUET_VERSION v2`);

  const run = (command, ...args) => {
    const env = { COVERAGE_FOLDER: '', HOME: cwd, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
    const { out, err, status } = runProgram(command, args, '', { cwd, env, timeout: 30_000 });
    return { out, err, status };
  };

  writeFileSync(
    `${cwd}/record.cjs`,
    `const loaders = require(${JSON.stringify(PACKAGES)});
    for (const [name, load] of Object.entries(loaders))
      loaders[name] = () => (require('node:fs').appendFileSync('loaded', name + '\\n'), load());`,
  );
  const expected = run(process.execPath, '--require', './record.cjs', PROGRAM);
  t.strictSame([expected.err, expected.status], ['', 0]);
  const packageOf = (name) => name.split('/')[0];
  const loaded = readFileSync(`${cwd}/loaded`, 'utf8').split('\n').map(packageOf);
  const unused = Object.keys(createRequire(import.meta.url)(PACKAGES)).filter(
    (name) => !loaded.includes(packageOf(name)),
  );
  // Where Node has a zstd of its own, fzstd is not needed.
  t.strictSame(
    unused.filter((name) => name !== 'fzstd'),
    [],
    'the program loads every package',
  );

  for (const [name, bundle] of Object.entries(BUNDLERS))
    for (const [format, extension] of Object.entries({ esm: 'mjs', cjs: 'cjs' }))
      await t.test(`bundled by ${name} as ${format}`, async (t) => {
        const file = `${cwd}/${name}.${extension}`;
        t.strictSame(await bundle(format, file), [], 'no warnings');
        t.strictSame(run(process.execPath, file), expected);
      });

  const [bun, deno] = [binaryIn('@oven', 'bin/bun'), binaryIn('@deno', 'deno')];
  await t.test('in Bun', { skip: !bun && 'no build for this platform' }, async (t) => {
    t.strictSame(run(bun, '--no-install', PROGRAM), expected);
  });
  await t.test('in Deno', { skip: !deno && 'no build for this platform' }, async (t) => {
    t.strictSame(run(deno, 'run', '--allow-all', '--no-lock', '--cached-only', PROGRAM), expected);
  });
});
