// Shortens a wrapper's title for a terminal, to its path and the values that are worth most.

import { VALUE_SEPARATOR } from '../../read/findings.js';
import { cut } from '../../text/cut.js';
import { displayWidth } from '../../text/width.js';
import { wrap } from '../../text/wrap.js';

const MAX_LINES = 2;

/** The worth of a value, by the first pattern that its `name=value` matches. Any other is worth 0. */
const WORTHS: readonly [pattern: RegExp, worth: number][] = [
  [/^[^=]*=(?:null|""|\[\]|\{\})$/, -2],
  [/^[^=]*(?:error|warning|incomplete|truncated|timed_?out|partial)[^=]*=(?!(?:false|0)$)/i, 5],
  [/^[^=]*(?:total|count|found|more)[^=]*=(?:[\d,]+|true|false)$/i, 4],
  [/^[^=]*(?:title|name|message|query)=/i, 3],
  [/^[^=]*(?:status|page|offset|limit)[^=]*=.{1,12}$/i, 2],
  [/^[^=]*(?:next|cursor|continu)[^=]*=/i, 1],
  [/^[^=]*(?:\[\]=|=(?:\w+:\/\/|\S{24}))/, -1],
];

function worthOf(part: string): number {
  return WORTHS.find(([pattern]) => pattern.test(part))?.[1] ?? 0;
}

/** Joins parts into lines of `width` cells, breaking only between parts. */
function packed(parts: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    const joined = `${lines.at(-1)}${VALUE_SEPARATOR}${part}`;
    if (lines.length > 0 && displayWidth(joined) <= width) lines[lines.length - 1] = joined;
    else lines.push(part);
  }
  return lines;
}

/** Returns at most two lines of safe `parts`. The first part is always kept, and the others keep their order. */
export function shortTitle(parts: readonly string[], width: number): string {
  const whole = wrap(parts.join(VALUE_SEPARATOR), width);
  if (whole.length <= MAX_LINES) return whole.join('\n');
  const short = parts.map((part, at) => (at === 0 ? cut(part, width, 'middle') : cut(part, Math.ceil(0.6 * width))));
  const linesWith = (chosen: readonly number[]): string[] => {
    const left = parts.length - chosen.length;
    const rest = left > 0 ? [cut('… (--no-unwrap shows all)', width)] : [];
    return packed([...short.filter((_, at) => chosen.includes(at)), ...rest], width);
  };
  const ranked = [...parts.keys()].slice(1).sort((a, b) => worthOf(parts[b]) - worthOf(parts[a]));
  const all = linesWith([...parts.keys()]);
  if (all.length <= MAX_LINES) return all.join('\n');
  const chosen = [0];
  for (const at of ranked) if (linesWith([...chosen, at]).length <= MAX_LINES) chosen.push(at);
  return linesWith(chosen).join('\n');
}
