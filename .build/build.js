// Builds dist/: the library module by module, each command as one file, the man pages and the type declarations.
// With --quick it leaves out the last two, which take nearly all of the time.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

const node = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `${folder}/${name}`);
const common = { platform: 'node', external: /^[a-z@][^/]*(\/.*)?(?<!\.ts)$/, logLevel: 'warn' };

rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  input: sources('lib'),
  output: { dir: 'dist/lib', preserveModules: true, preserveModulesRoot: 'lib' },
});

// One CommonJS file starts faster than any number of ES modules. The bundler must leave `const` as it is, since the
// speed of the hot loops depends on that (see lib/batch/workspace.ts); esbuild, for one, does not.
for (const input of sources('bin')) {
  const file = `dist/${input.replace(/\.ts$/, '.cjs')}`;
  await build({
    ...common,
    input,
    output: { file, format: 'cjs', strict: true, codeSplitting: false, comments: false },
  });
  chmodSync(file, 0o755);
}

if (!process.argv.includes('--quick')) {
  mkdirSync('dist/man');
  for (const page of readdirSync('man').filter((name) => name.endsWith('.md'))) {
    const roff = node(
      'node_modules/marked-man/bin/marked-man.js',
      '--no-breaks',
      '--version',
      version,
      '--manual',
      'ttable',
      `man/${page}`,
    );
    writeFileSync(`dist/man/${page.replace(/\.md$/, '')}`, roff);
  }
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
  writeFileSync('dist/.built', '');
}
