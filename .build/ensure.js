// Installs the dependencies if they are missing, and builds if dist/ is older than its sources.
// With --dev it asks for a development build. A dist/ of the other kind is always rebuilt.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// What the tools print goes to standard error, to keep it out of a table or a tarball's name.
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
