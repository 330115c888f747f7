// Runs the shell examples of the README and the guide, which are blocks marked `console`.
import { ROOT } from './run.js';
import { session } from './terminal.js';

/** A man page on a terminal of 80 columns has this many left for an example. */
const COLUMNS = 71;

/** What the user does in an interactive example: for each step, the text to wait for and the keys to type. */
// biome-ignore format: a table
const INTERACTIONS = [
  { command: / -F /, steps: [['served', '\x03']], status: 130 },
  { command: / -i /, steps: [['row 1/24', '&qty > 7\r'], [/row 1\/\d\b/, 'Q']] },
  { command: /ls \| tpick\)/, steps: [['5/5', 'db\r']] },
  { command: /^tpick /, steps: [['2/2', 'zo\r']] },
];

/** Matches a block. Its groups are the command, which goes on after a backslash, and the output. */
export const CONSOLE_BLOCK = /^```console\n\$ ((?:.*\\\n)*.*)\n([\s\S]*?)^```/gm;

/** Runs a command on a terminal, among the sample files. Returns what it leaves there, and whether its status is right. */
export async function runExample(t, command) {
  const options = { captures: false, columns: COLUMNS, rows: 40, env: { ROOT, TZ: 'UTC' } };
  const run = session(t, `(cd "$ROOT/examples/data"; ${command})`, options);
  const interaction = INTERACTIONS.find((each) => each.command.test(command));
  for (const [text, keys] of interaction?.steps ?? []) {
    await run.shows(text);
    run.type(keys);
  }
  const { screen, status } = await run.ended();
  return {
    output: `${screen.replace(/^before\n|\n+after$/g, '')}\n`,
    hasSucceeded: status === (interaction?.status ?? 0),
  };
}
