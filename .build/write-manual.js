// Rewrites the OPTIONS section of each command's man page from its flag table.
import { readFileSync, writeFileSync } from 'node:fs';
import { manualOptions } from '#lib/cli/flags/help';
import { TPICK } from '#lib/cli/flags/tpick';
import { TTABLE } from '#lib/cli/flags/ttable';

for (const command of [TTABLE, TPICK]) {
  const path = `man/${command.name}.1.md`;
  const page = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    page.replace(/(?<=\n## OPTIONS\n\n[^#]*)### [\s\S]*?(?=\n## )/, () => manualOptions(command)),
  );
}
