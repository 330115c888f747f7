import t from 'tap';
import { expandCommand } from '#lib/pick/expand-command';
import { needs, runProgram } from '../../support/run.js';

for (const program of ['sh', 'bash', 'zsh']) {
  t.test(`items stay text in ${program}: as a list, in a sum, and in a here-document`, needs(program), async (t) => {
    const items = ["a'; echo no; '", '$(echo no) `echo no` "*" \\', 'x\nEOF\necho no\n', 'a[$(echo no >&2)]', ''];
    const run = (command, values) => {
      const { out, err } = runProgram(program, [
        '-c',
        expandCommand(command, () => values.map((value) => Buffer.from(value))),
      ]);
      return out + err;
    };
    t.equal(run('printf "<%s>" {+}', items), items.map((item) => `<${item}>`).join(''));
    for (const item of items) {
      t.equal(run("cat << 'EOF'\nit's $x {} \\\nEOF\nprintf '<%s>' {}", [item]), `it's $x ${item} \\\n<${item}>`);
      t.equal(run('cat <<EOF\n"$(printf %s. {})" {}\nEOF', [item]), `"${item}." ${item}\n`);
      t.equal(run('echo $(( ({} + 1) * 2 ))', [item]), '2\n');
    }
    t.equal(run(String.raw`printf '%s ' '\{1}' 'a\{7\}'`, ['x']), String.raw`{1} a\{7\} `);
    t.equal(run("# it's\necho {} # {} it's", ["a'b"]), "a'b\n");
    for (const command of ['(( {} > 5 ))', 'echo $(( $(echo {}) ))', '[[ {} -eq 1 ]]', 'x={}; echo $[x]'])
      t.throws(() => run(command, [items[3]]), /not run/, command);
    if (program !== 'sh') t.equal(run(String.raw`printf %s $'\'{}\'' {}`, ['a b']), "'a b'a b");
    t.equal(run('echo $(({} - 5)) {}', ['010']), '5 010\n');
  });
}
