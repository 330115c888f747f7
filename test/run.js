// Runs the test files that are named, or else all. They are written for tap, whose own runner adds two seconds to each.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import './tools/install.js';

const folders = readdirSync('test', { withFileTypes: true }).filter((entry) => entry.isDirectory());
const all = ['test', ...folders.map(({ name }) => `test/${name}`)].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => (name.endsWith('.test.js') ? `${folder}/${name}` : [])),
);
const files = process.argv.length > 2 ? process.argv.slice(2) : all;
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${Math.max(2, availableParallelism())}`];
const env = { TAP_TIMEOUT: '240', ...process.env };
process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit', env }).status ?? 1;
