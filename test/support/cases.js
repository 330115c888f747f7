import { readFileSync } from 'node:fs';
import { ROOT, shell } from './run.js';

/** Runs a file of test/fixtures/cases: a list of shell commands, each with a small input and its expected output. */
export function testCases(t, file) {
  t.test(file, async (t) => {
    const cases = JSON.parse(readFileSync(`${ROOT}test/fixtures/cases/${file}`));
    for (const { name, command, input, output, message } of cases) {
      const { out, err, status } = shell(`set -o pipefail; ${command}`, input, { cwd: t.testdir() });
      t.strictSame({ out, status }, { out: output, status: 0 }, name);
      if (message) t.match(err, message, `${name}: the message`);
    }
  });
}
