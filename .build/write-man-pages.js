import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** A table cell with more characters than this may be wrapped. */
const MAX_UNWRAPPED_CELL = 36;

/** marked-man draws every list with bullets. So each number is put into its item's text, for `withNumbers` to find. */
const markNumbers = (markdown) => markdown.replace(/^(\d+)\. /gm, '$1. NUMBER$1 ');
const withNumbers = (roff) => roff.replace(/^\.IP \\\(bu 2\nNUMBER(\d+) /gm, '.IP $1. 3\n');

/** Redraws marked-man's table, which has a rule under each row and narrow cells, with one line for most rows. */
function compactTable(table) {
  // With four columns or more, cells must wrap to fit 80 columns, and wrapped rows need their rules.
  if (/^[lcr]( [lcr]){3,}\.$/m.test(table)) return table;
  return table
    .replace('expand nowarn box;', 'nowarn;')
    .replace(/^_\n/gm, '')
    .replace(/^=$/m, '_')
    .replace(/T\{\n([^|\n]*)\nT\}/g, (cell, text) => {
      if (text.replace(/\\f[BIPR]|\\/g, '').length > MAX_UNWRAPPED_CELL) return cell;
      // `\&` prints nothing. It keeps roff from reading the cell as a request or a rule.
      return /^[.'_=]/.test(text) ? `\\&${text}` : text;
    });
}

export function writeManPages(folder, version) {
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
    const input = markNumbers(readFileSync(`man/${page}`, 'utf8'));
    // marked-man leaves the quotes in code as HTML entities. Hyphenation would break flags and paths.
    const text = withNumbers(execFileSync(process.execPath, command, { input, encoding: 'utf8' }))
      .replaceAll('&quot;', '\\(dq')
      .replaceAll('&#39;', '\\(aq')
      .replace(/^\.TH .*\n/m, '$&.nh\n.ad l\n')
      .replace(/^\.TS\n.*?^\.TE$/gms, compactTable);
    writeFileSync(`${folder}/${page.replace(/\.md$/, '')}`, text);
  }
}
