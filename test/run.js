// Runs the named test files, or else every one; with --quick, every one outside test/e2e.
// The tests are written for tap but run by `node --test`, because tap's own runner adds two seconds to each file.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { SOURCE_MAP_FLAGS } from './support/run.js';
import './tools/install.js';

const { values, positionals } = parseArgs({ options: { quick: { type: 'boolean' } }, allowPositionals: true });

const skipped = ['test/tools', 'test/fixtures', ...(values.quick ? ['test/e2e'] : [])];

/** Links are not followed, which keeps the search out of test/node_modules. */
function testsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (skipped.includes(path)) return [];
    if (entry.isDirectory()) return testsIn(path);
    return path.endsWith('.test.js') ? [path] : [];
  });
}

const files = positionals.length > 0 ? positionals : testsIn('test');
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${Math.max(2, availableParallelism())}`];
// The quick tier tries a tenth of each property's random cases. FUZZ_RUNS=1 restores them all.
const env = { TAP_TIMEOUT: '240', ...(values.quick && { FUZZ_RUNS: '0.1' }), ...process.env };
process.exitCode =
  spawnSync(process.execPath, [...SOURCE_MAP_FLAGS, ...flags, ...files], { stdio: 'inherit', env }).status ?? 1;
