// Builds dist/. The package holds bin, api, types and man; lib is the source module by module, for the tests.
// With --quick it leaves out the man pages and the types.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { compileKernel } from './kernel.js';
import { widthTable } from './width-table.js';
import { writeCommand } from './write-command.js';
import { writeManPages } from './write-man-pages.js';
import { writeTypes } from './write-types.js';

const ENTRY_POINTS = ['lib/api/index.ts', 'lib/api/ui.ts', 'lib/api/testing.ts'];

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts') && !name.includes('assembly'))
    .map((name) => `${folder}/${name}`);

rmSync('dist', { recursive: true, force: true });
const isWhole = !process.argv.includes('--quick');
// In a process of its own, while the kernel compiles.
const types = isWhole && writeTypes(ENTRY_POINTS, 'dist/types');

// These stand in the code as base64; see lib/kernel/built.ts.
const { ranges, steps } = widthTable();
const define = Object.fromEntries(
  Object.entries({ KERNEL: await compileKernel(), WIDTH_RANGES: ranges, WIDTH_STEPS: steps }).map(([name, data]) => [
    `BUILT_${name}`,
    `"${Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString('base64')}"`,
  ]),
);

const external = /^[a-z@][^/]*(\/.*)?(?<!\.ts)$/;
const bundle = (input, output, write = true) =>
  build({
    platform: 'node',
    external,
    logLevel: 'warn',
    transform: { define },
    input,
    output: { ...output, sourcemap: 'hidden' },
    write,
  });

await bundle(sources('lib'), { dir: 'dist/lib', preserveModules: true, preserveModulesRoot: 'lib' });
await bundle(ENTRY_POINTS, { dir: 'dist/api', chunkFileNames: 'engine.js', comments: false });

// One CommonJS file starts faster than any number of ES modules.
mkdirSync('dist/bin');
for (const name of ['ttable', 'tpick']) {
  const minify = { compress: false, mangle: { toplevel: false }, codegen: { removeWhitespace: true } };
  const format = { dir: 'dist/bin', format: 'cjs', strict: true, codeSplitting: false, comments: false, minify };
  writeCommand(name, (await bundle(`bin/${name}.ts`, format, false)).output[0]);
}

if (isWhole) {
  await writeManPages('dist/man', version);
  await types;
  writeFileSync('dist/.built', '');
}
