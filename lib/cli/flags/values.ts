// Parsers for the values of flags. A parser rejects a value by throwing `InvalidValue`, with an example of a valid one.
import type { Percentage } from '../../layout/share.js';
import { MAX_WIDTH_CELLS } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import type { ColumnConfig, Padding } from '../../table/table-options.js';
import { NARROWEST_TABLE } from '../../table/table-settings.js';
import { InvalidValue } from './flag.js';

export function wholeNumber(min: number, example: string, max = Number.MAX_SAFE_INTEGER): (value: string) => number {
  return (value) => {
    if (!/^\d+$/.test(value) || Number(value) < min)
      throw new InvalidValue(`a whole number from ${min}, as in ${example}`);
    if (Number(value) > max) throw new InvalidValue(`at most ${max}, as in ${example}`);
    return Number(value);
  };
}

export const spacing = wholeNumber(0, '2', MAX_WIDTH_CELLS);

export function asText(value: string): string {
  return value;
}

/** Returns a parser that validates text with `parse`, but returns the text itself. */
export function checkedBy(parse: (text: string) => unknown): (value: string) => string {
  return (value) => {
    parse(value);
    return value;
  };
}

/** Splits a list of names at commas. `\,` is a literal comma within a name. */
export function nameList(value: string): string[] {
  const names = value.split(/(?<!\\),/).map((name) => name.trim().replaceAll('\\,', ','));
  if (names.includes('')) throw new InvalidValue('names with commas between them, as in id,user.name');
  return names;
}

export function byteSize(value: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/i.exec(value) ?? [];
  const size = Math.floor(Number(count) * 1024 ** ' kmg'.indexOf(unit?.toLowerCase() || ' '));
  if (!(size >= 1 && size <= Number.MAX_SAFE_INTEGER)) throw new InvalidValue('a size, as in 500K, 64M or 1G');
  return size;
}

/**
 * Parses a whole number or a percentage, such as `20` or `30%`. Returns undefined if the value is invalid or out of
 * range.
 */
export function length(value: string, min = 1): number | Percentage | undefined {
  const number = Number.parseFloat(value);
  if (/^\d+(\.\d+)?%$/.test(value)) return number > 0 && number <= 100 ? `${number}%` : undefined;
  return /^\d+$/.test(value) && number >= min && number <= MAX_WIDTH_CELLS ? number : undefined;
}

export function widthLimit(value: string): TableConfig['maxWidth'] {
  const limit = value === 'none' ? value : length(value, NARROWEST_TABLE);
  if (limit === undefined) throw new InvalidValue(`a width from ${NARROWEST_TABLE}, as in 80, 50% or none`);
  return limit;
}

export function columnWidth(value: string): ColumnConfig {
  const texts = value.split('..');
  const [first, second] = texts.map((text) => length(text));
  const isValid = texts.length <= 2 && texts.some(Boolean) && texts.every((text) => text === '' || length(text));
  if (!isValid)
    throw new InvalidValue('a width or a range, as in name=20, name=30%, name=10..40, name=10.. or name=..40');
  if (typeof first === 'number' && typeof second === 'number' && first > second)
    throw new InvalidValue(`the smaller width first, as in ${second}..${first}`);
  return texts.length === 1
    ? { width: first, minWidth: undefined, maxWidth: undefined }
    : { width: undefined, minWidth: first, maxWidth: second };
}

export function padding(value: string): Padding {
  if (!/^\d{1,4}(,\d{1,4})?$/.test(value))
    throw new InvalidValue('cells on both sides, or LEFT,RIGHT, as in 2 or name=0,3');
  const [left, right = left] = value.split(',').map(Number);
  return { left, right };
}

export function weight(value: string): number {
  if (!/^\d{1,6}(\.\d+)?$/.test(value)) throw new InvalidValue('a share, as in msg=1');
  return Number(value);
}

/**
 * Splits `COLUMN=VALUE`. The column is undefined for a bare value. An `=` in a style's condition, as in `red if a = 1`,
 * does not split.
 */
export function splitColumn(text: string): [column: string | undefined, value: string] {
  const at = text.indexOf('=');
  return at < 0 || /(^|\s)if\s/.test(text.slice(0, at)) ? [undefined, text] : [text.slice(0, at), text.slice(at + 1)];
}
