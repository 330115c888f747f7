// Small inputs with their right results. Each stands for a kind of input.
import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { ROOT, shell, TPICK, TTABLE } from '../support/run.js';

// A command such as `timeout` cannot run a shell function, so the commands are on the path too.
const bin = t.testdir({ ttable: t.fixture('symlink', TTABLE), tpick: t.fixture('symlink', TPICK) });
const env = { PATH: `${bin}:${process.env.PATH}` };
const folder = `${ROOT}test/fixtures/cases`;
for (const file of readdirSync(folder)) {
  t.test(file, async (t) => {
    for (const { name, command, input, output, message } of JSON.parse(readFileSync(`${folder}/${file}`))) {
      const { out, err, status } = shell(`set -o pipefail; ${command}`, input, { cwd: t.testdir(), env });
      t.strictSame({ out, status }, { out: output, status: 0 }, name);
      if (message) t.match(err, message, `${name}: the message`);
    }
  });
}
