import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import t from 'tap';
import { linesOf, needs, ROOT, runProgram, VEGA } from '../../support/run.js';

t.setTimeout(240_000);
const outside = mkdtempSync(`${tmpdir()}/ttable-install-`);
t.teardown(() => rmSync(outside, { recursive: true, force: true }));

/** npm needs the developer's own settings, but not those that an `npm test` around this one adds. */
const NPM_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(config_(local_|global_)?prefix|package|lifecycle)|NODE_OPTIONS|NODE_TEST|_?TAP)/.test(name),
  ),
);

function run(cwd, program, ...args) {
  const { out, err, status } = runProgram(program, args, '', { cwd, env: NPM_ENV, timeout: 200_000 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}: ${out}${err}`);
  return out;
}

// npm and tsc are not worth measuring.
NPM_ENV.COVERAGE_FOLDER = '';
const TSC = `${ROOT}node_modules/typescript/bin/tsc`;
const install = (cwd, ...args) => run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);

function project(name) {
  const folder = `${outside}/${name}`;
  mkdirSync(folder);
  writeFileSync(`${folder}/package.json`, '{"type":"module","private":true}');
  return folder;
}

function commandsWork(t, bin) {
  t.match(runProgram(`${bin}/ttable`, ['--where', 'a > 1'], 'a,b\n2,"漢"\n').out, '│ 2 │ 漢 │');
  const arrow = readFileSync(`${VEGA}/flights-200k.arrow`);
  t.match(runProgram(`${bin}/ttable`, ['-n', '1'], arrow).out, '│ delay │');
  t.equal(runProgram(`${bin}/tpick`, ['-f', 'b'], 'a\nb\n').out, 'b\n');
}

const [packed] = JSON.parse(run(ROOT, 'npm', 'pack', '--json', '--pack-destination', outside));
const tarball = `${outside}/${packed.filename}`;

t.test('the tarball holds what is built and nothing else, and passes publint', async (t) => {
  const needed =
    /^(package\.json|README\.md|dist\/(bin\/[\w.-]+\.(cjs|bundle|bytecode)|man\/[\w-]+\.\d|api\/\w+\.c?js|types\/.+\.d\.ts))$/;
  t.strictSame(
    packed.files.map(({ path }) => path).filter((path) => !needed.test(path)),
    [],
  );
  t.match(run(ROOT, 'test/node_modules/.bin/publint', 'run', tarball, '--strict'), 'All good');
});

t.test('an install from git fetches only what the build needs', async (t) => {
  const { packages } = JSON.parse(readFileSync(`${ROOT}package-lock.json`));
  const { dependencies: tools } = JSON.parse(readFileSync(`${ROOT}test/tools/package.json`));
  const shared = Object.keys(tools).filter((name) => packages[`node_modules/${name}`]);
  t.strictSame(shared, ['string-width']);
});

t.test('in a project: the commands, and a strict TypeScript program', async (t) => {
  const folder = project('local');
  install(folder, tarball, '@types/node@20');
  commandsWork(t, `${folder}/node_modules/.bin`);

  const source = readFileSync(`${ROOT}test/fixtures/typed-program.ts`, 'utf8');
  writeFileSync(`${folder}/main.ts`, source);
  writeFileSync(`${folder}/misspelt.ts`, source.replace("columns: ['name',", "columns: ['nmae',"));
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node', 'main.ts', 'misspelt.ts'];
  const compiled = runProgram(process.execPath, [TSC, '--skipDefaultLibCheck', ...flags], '', {
    cwd: folder,
    env: NPM_ENV,
  });
  t.match(compiled.out, /'"nmae"' is not assignable/);
  t.notMatch(compiled.out, /^(?!misspelt\.ts| |$)/m, 'nothing else is wrong');
  t.strictSame(linesOf(run(folder, process.execPath, 'main.js')).filter((line) => line.includes('mint')).length, 4);
  mkdirSync(`${folder}/old`);
  writeFileSync(`${folder}/old/package.json`, '{}');
  writeFileSync(`${folder}/old/main.ts`, readFileSync(`${ROOT}test/fixtures/commonjs-program.ts`));
  const asCommonJs = ['--strict', '--module', 'commonjs', '--target', 'es2020', '--types', 'node', 'old/main.ts'];
  run(folder, process.execPath, TSC, '--skipDefaultLibCheck', ...asCommonJs);
  t.match(run(folder, process.execPath, 'old/main.js'), /│ mint │[\s\S]*❯ mint/);
});

t.test('globally, from a git URL: the commands and the man pages', needs('git', 'man'), async (t) => {
  const repository = `${outside}/repository`;
  for (const path of [
    '.build',
    'bin',
    'lib',
    'man',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.gitignore',
  ])
    cpSync(ROOT + path, `${repository}/${path}`, { recursive: true });
  const git = (...args) => run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args);
  git('init');
  git('add', '.');
  git('commit', '-m', 'all');

  const prefix = `${outside}/global`;
  install(outside, '--global', '--install-links', '--prefix', prefix, `git+file://${repository}`);
  commandsWork(t, `${prefix}/bin`);
  for (const file of readdirSync(`${ROOT}man`).filter((name) => name.endsWith('.md'))) {
    const [page, section] = file.split('.');
    t.match(run(outside, 'man', '-M', `${prefix}/share/man`, section, page), `${page.toUpperCase()}(${section})`);
  }
});
