// Regenerates the sections of man/*.1.md that come from tables in the source: each command's options, the functions,
// the viewer's keys and the picker's actions. `npm run manual` runs it.
import { readFileSync, writeFileSync } from 'node:fs';
import { manualOptions } from '#lib/cli/flags/help';
import { TPICK } from '#lib/cli/flags/tpick';
import { TTABLE } from '#lib/cli/flags/ttable';
import { manualActions } from '#lib/pick/keys/actions';
import { manualFunctions } from '#lib/shape/where/functions';
import { manualKeys } from '#lib/view/ui/actions';

function rewrite(name, part, text) {
  const path = `man/${name}.1.md`;
  writeFileSync(
    path,
    readFileSync(path, 'utf8').replace(part, () => text),
  );
}

for (const command of [TTABLE, TPICK])
  rewrite(command.name, /(?<=\n## OPTIONS\n\n[^#]*)### [\s\S]*?(?=\n## )/, manualOptions(command));
rewrite('ttable', /(?<=\n### Keys\n\n)[\s\S]*?(?=\n## )/, manualKeys());
rewrite('ttable', /(?<=\n### Functions\n\n)[\s\S]*?(?=\n## )/, manualFunctions());
rewrite('tpick', /(?<=\n### Names\n\n)[\s\S]*?(?=\n## )/, manualActions());
