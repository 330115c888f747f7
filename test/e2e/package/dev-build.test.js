// Works in a copy of the checkout, so that the dist/ which other tests are using stays as it is.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import t from 'tap';
import { ROOT, runProgram } from '../../support/run.js';

t.setTimeout(240_000);
const cwd = mkdtempSync(`${tmpdir()}/ttable-dev-`);
t.teardown(() => rmSync(cwd, { recursive: true, force: true }));

const COPIED = ['.build', '.cache', 'bin', 'lib', 'man', 'package.json', 'package-lock.json', 'tsconfig.json'];
for (const path of [...COPIED, 'test/run.js', 'test/support/run.js'].filter((own) => existsSync(ROOT + own)))
  cpSync(ROOT + path, `${cwd}/${path}`, { recursive: true });
for (const path of ['node_modules', 'test/node_modules', 'test/tools']) symlinkSync(ROOT + path, `${cwd}/${path}`);

const write = (path, text) => writeFileSync(`${cwd}/${path}`, text);
const edit = (path, change) => write(path, change(readFileSync(`${cwd}/${path}`, 'utf8')));
const npmRun = (args, input) =>
  runProgram('npm', ['run', '-s', ...args], input, { cwd, env: { COVERAGE_FOLDER: '' }, timeout: 200_000 });

t.test('npm run dev runs the source, and a wrong flag still gets one line', async (t) => {
  t.has(npmRun(['dev', '--', '-t', 'csv'], '{"a":1}'), { out: 'a\n1\n', err: '', status: 0 });
  t.match(npmRun(['dev', '--', '--widht']), { err: /^ttable: unknown flag.*\n$/, status: 2 });
});

t.test('after an edit, stack traces name the line of the .ts file', async (t) => {
  // The type is erased, so line 4 is right only if the source map was used.
  write('lib/base/bug.ts', "type Never = never;\n\nexport function bug(): Never {\n  throw new Error('planted');\n}\n");
  write(
    'bin/ttable.ts',
    `import { bug } from '../lib/base/bug.js';
    import { runCommand } from '../lib/cli/process.js';
    runCommand('ttable', async () => bug());`,
  );
  t.match(npmRun(['dev']), { err: /Error: planted\n.*lib\/base\/bug\.ts:4:/, status: 2 });

  write(
    'test/bug.test.js',
    `import { writeFileSync } from 'node:fs';
    import { bug } from '#lib/base/bug';
    import { ttable } from './support/run.js';
    writeFileSync('in-command', ttable([]).err);
    try { bug(); } catch (error) { writeFileSync('in-test', error.stack); }`,
  );
  t.equal(npmRun(['test:file', 'test/bug.test.js']).status, 0);
  for (const name of ['in-test', 'in-command'])
    t.match(readFileSync(`${cwd}/${name}`, 'utf8'), /Error: planted\n.*lib\/base\/bug\.ts:4:/, name);
});

t.test('the cached kernel is dropped when a file that it imports changes', async (t) => {
  // The bundler accepts this line, and the kernel's compiler does not.
  edit('lib/kernel/constants/tags.ts', (text) => `${text}export const PLANTED: i32 = 'text';\n`);
  t.match(npmRun(['dev']), { err: /not assignable[\s\S]*PLANTED/, status: 1 });
});
