import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';

export async function writeManPages(folder, version) {
  mkdirSync(folder, { recursive: true });
  const command = [
    'node_modules/marked-man/bin/marked-man.js',
    '--no-breaks',
    '--version',
    version,
    '--manual',
    'ttable',
  ];
  for (const page of readdirSync('man').filter((name) => name.endsWith('.md'))) {
    const { stdout } = await promisify(execFile)(process.execPath, [...command, `man/${page}`]);
    // marked-man leaves the quotes in code as HTML entities. Hyphenation would break flags and paths.
    const text = stdout
      .replaceAll('&quot;', '\\(dq')
      .replaceAll('&#39;', '\\(aq')
      .replace(/^\.TH .*\n/m, '$&.nh\n.ad l\n');
    writeFileSync(`${folder}/${page.replace(/\.md$/, '')}`, text);
  }
}
