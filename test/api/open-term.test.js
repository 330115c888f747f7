import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { NotSupported, SearchConfigDefaults, VT, VTexec } from 'ttable';
import { linesOf, runProgram } from '../support/run.js';

const COMMAND = `echo "it's" $((1 + 1))`;

/** Puts stand-ins for these terminals alone on the path. `started(child)` gives the command line that one was run with. */
function standIns(t, names) {
  const folder = t.testdir();
  for (const name of names) {
    writeFileSync(`${folder}/${name}`, `#!/bin/sh\nprintf '%s\\n' ${name} "$@" > "${folder}/line"\n`);
    chmodSync(`${folder}/${name}`, 0o755);
  }
  t.intercept(process, 'env', { value: { PATH: folder } });
  return async (child) => {
    await once(child, 'exit');
    return linesOf(readFileSync(`${folder}/line`, 'utf8'));
  };
}

t.test('each terminal gets the command for a shell, and is held open', async (t) => {
  const started = standIns(t, ['xterm', 'konsole', 'xfce4-terminal', 'guake', 'wezterm']);
  const shell = ['sh', '-c', COMMAND];
  t.strictSame(await started(VT.linux.xterm(COMMAND)), ['xterm', '-hold', '-e', ...shell]);
  t.strictSame(await started(VT.linux.konsole(COMMAND)), ['konsole', '--separate', '--hold', '-e', ...shell]);
  t.strictSame(await started(VT.linux.xfce(COMMAND)), ['xfce4-terminal', '--disable-server', '--hold', '-x', ...shell]);
  t.equal(runProgram('sh', ['-c', (await started(VT.linux.guake(COMMAND))).at(-1)]).out, "it's 2\n");
  const [program, ...args] = (await started(VT.linux.wezterm(COMMAND))).slice(3);
  t.equal(runProgram(program, args, '\n').out, "it's 2\n\n[Press Enter to close]");

  t.strictSame(await started(VT.linux.xterm(COMMAND, {}, ['-T', 'x'])), ['xterm', '-T', 'x', '-e', ...shell]);
  t.strictSame(await started(VT.linux.xterm(COMMAND, {}, ['-T', 'x', '-e'])), ['xterm', '-T', 'x', '-e', ...shell]);
  t.strictSame(await started(VT.linux.xterm(COMMAND, {}, ['-e', 'top'])), ['xterm', '-e', 'top']);
  t.strictSame(await started(VT.linux.xterm(COMMAND, { shell: true }, ['-T', '"a b"'])), [
    'xterm',
    '-T',
    'a b',
    '-e',
    ...shell,
  ]);
  t.type(VT.win32.cmd, 'function');
});

t.test('VTexec searches as it is told', async (t) => {
  const started = standIns(t, ['konsole', 'xfce4-terminal', 'kitty']);
  t.intercept(process, 'platform', { value: 'linux' });
  const found = async (config) => (await started(VTexec(COMMAND, config)))[0];
  t.equal(await found(), 'konsole');
  t.equal(await found({ linux: { priorityTerms: ['xterm', 'kitty'] } }), 'kitty');
  t.equal(await found({ linux: { excludeTerms: ['konsole', 'xfce'] } }), 'kitty');
  t.equal(await found({ linux: { terms: ['xfce'], priorityTerms: ['kitty'] } }), 'xfce4-terminal');
  t.equal(await found({ linux: { terms: SearchConfigDefaults.linux.terms.toReversed() } }), 'kitty');
  t.equal(await found({ linux: { terms: ['xfce'] } }), 'xfce4-terminal');
  t.throws(() => VTexec(COMMAND, { linux: null }), NotSupported);
  t.throws(() => VTexec(COMMAND, { linux: { terms: ['xterm'] } }), { code: 'NotSupported', message: /among: xterm/ });
  t.throws(() => VTexec(COMMAND, { linux: { term: [] } }), /unknown option linux\.term/);

  t.intercept(process, 'platform', { value: 'freebsd' });
  t.equal(await found({ default: ['linux'] }), 'konsole');
  t.throws(() => VTexec(COMMAND, { default: null }), /not supported on freebsd/);
});
