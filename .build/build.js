// Builds dist/. The package ships dist/bin, api, types and man. dist/lib has one module for each source file, for the
// tests to import as `#lib/...`.
//
// With --dev it makes a development build: no types, man pages, minifying or bytecode, and with source maps linked.
// The last step writes a marker, dist/.built or dist/.dev, from which ensure.js learns the build's kind and age.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'rolldown';
import { cachedStep } from './cache.js';
import { libraryPackages } from './library-packages.js';
import { writeCommand } from './write-command.js';
import { writeManPages } from './write-man-pages.js';
import { writeTypes } from './write-types.js';

const ENTRY_POINTS = ['lib/api/index.ts', 'lib/api/ui.ts', 'lib/api/testing.ts'];
const COMMANDS = ['ttable', 'tpick'];

const { dev: isDev } = parseArgs({ options: { dev: { type: 'boolean' } } }).values;
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.includes('assembly'))
    .map((name) => `${folder}/${name}`);

rmSync('dist', { recursive: true, force: true });
// tsc runs in a child process, in parallel with the steps below.
const types = !isDev && writeTypes(ENTRY_POINTS, 'dist/types');

// The bundler replaces the BUILT_ constants of lib/kernel/built.ts with these base64 strings.
const built = { ...(await cachedStep('width-table')), ...(await cachedStep('kernel')) };
const define = Object.fromEntries(Object.entries(built).map(([name, base64]) => [`BUILT_${name}`, `"${base64}"`]));

/** Matches imports of packages and of Node's own modules, which are not bundled. */
const external = /^[a-z@][^/]*(\/.*)?(?<!\.ts)$/;
// A full build has source maps too, for measuring coverage, but its code does not link to them.
const sourceMaps = isDev ? { sourcemap: true, sourcemapExcludeSources: true } : { sourcemap: 'hidden' };
const bundle = (input, output, options) =>
  build({
    platform: 'node',
    external,
    logLevel: 'warn',
    transform: { define },
    input,
    output: { ...output, ...sourceMaps },
    ...options,
  });

// Each command is one CommonJS file, which starts faster than ES modules do.
const COMMAND_FORMAT = { dir: 'dist/bin', format: 'cjs', strict: true, codeSplitting: false, comments: false };

async function buildCommand(name) {
  const minify = { compress: false, mangle: { toplevel: true }, codegen: { removeWhitespace: true } };
  const { output } = await bundle(`bin/${name}.ts`, { ...COMMAND_FORMAT, minify }, { write: false });
  writeCommand(name, output[0]);
}

async function buildDevCommand(name) {
  const entry = resolve(`bin/${name}.ts`);
  const printStackTraces = {
    name: 'print-stack-traces',
    resolveId: {
      filter: { id: /\/cli\/process\.js$/ },
      handler: (_, importer) => (importer === entry ? resolve('.build/dev-process.js') : null),
    },
  };
  await bundle(entry, { ...COMMAND_FORMAT, entryFileNames: `${name}.cjs` }, { plugins: [printStackTraces] });
  chmodSync(`dist/bin/${name}.cjs`, 0o755);
}

mkdirSync('dist/bin', { recursive: true });
await Promise.all([
  bundle(sources('lib'), { dir: 'dist/lib', preserveModules: true, preserveModulesRoot: 'lib' }),
  bundle(
    ENTRY_POINTS,
    { dir: 'dist/api', chunkFileNames: 'engine.js', comments: false },
    { plugins: [libraryPackages] },
  ),
  ...COMMANDS.map(isDev ? buildDevCommand : buildCommand),
]);

if (!isDev) {
  writeManPages('dist/man', version);
  await types;
}
writeFileSync(isDev ? 'dist/.dev' : 'dist/.built', '');
