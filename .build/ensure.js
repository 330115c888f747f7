// Installs the dependencies if they are missing, and builds if dist/ is older than its sources.
// With --dev it asks for a development build. A dist/ of the other kind is always rebuilt.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

/** Returns a file's modification time in milliseconds, or 0 if it does not exist. */
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// A tool's output goes to standard error, so that it cannot mix with the output of `npm start` or `npm pack`.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (!process.features.require_module) {
  console.error(`ttable: Node 20.19, or 22.12 or later, is needed, and this is ${process.version}`);
  process.exit(2);
}

// A global install from git runs this without the dev dependencies, and with npm's "global" setting inherited.
if (!changed('node_modules/rolldown') || !changed('node_modules/typescript')) {
  run('npm ci --ignore-scripts --include=dev --global=false --dry-run=false --prefix .');
}

const sources = ['lib', 'bin', 'man', '.build'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
);
const isDev = process.argv.includes('--dev');
const builtAt = changed(isDev ? 'dist/.dev' : 'dist/.built');
if ([...sources, 'package.json'].some((path) => changed(path) > builtAt))
  run(`node .build/build.js${isDev ? ' --dev' : ''}`);
