// Arrow's canonical extension types: `arrow.uuid`, `arrow.json` and `arrow.bool8`.
import { BOOLEAN, NESTED, NULL, NUMBER, TEXT } from '../../batch/column.js';
import { compacted } from '../json/rewrite.js';
import { isOneValue } from '../json/value-scanner.js';
import { type ArrowType, TYPE } from './arrays.js';
import { ofKind, type Values } from './scalars.js';

export const UUID = 'arrow.uuid';
export const JSON_TEXT = 'arrow.json';
const BOOL8 = 'arrow.bool8';

const STRING_TYPES: readonly number[] = [TYPE.Utf8, TYPE.LargeUtf8, TYPE.Utf8View];
const KIND_BY_START: Readonly<Record<string, number>> = { '{': NESTED, '[': NESTED, t: BOOLEAN, f: BOOLEAN, n: NULL };

/** Returns the kind and cell text of a JSON value. Invalid JSON is kept unchanged, as text. */
function parsed(text: string): [kind: number, text: string] {
  const bytes = Buffer.from(text);
  if (!isOneValue(bytes)) return [TEXT, text];
  const json = compacted(bytes, 0, bytes.length).toString();
  return json[0] === '"' ? [TEXT, JSON.parse(json)] : [KIND_BY_START[json[0]] ?? NUMBER, json];
}

function jsonValues(storage: Values): Values {
  let latest = { index: -1, cell: parsed('') };
  const cell = (index: number): [number, string] => {
    if (index !== latest.index) latest = { index, cell: parsed(storage.text(index)) };
    return latest.cell;
  };
  return { kind: (index) => cell(index)[0], text: (index) => cell(index)[1] };
}

/**
 * Wraps the values of a storage type as those of its extension type. For an unknown extension, it returns `storage`.
 */
export function extended(storage: Values, { typeId, bitWidth, byteWidth }: ArrowType, extension?: string): Values {
  if (extension === BOOL8 && typeId === TYPE.Int && bitWidth === 8)
    return ofKind(BOOLEAN, (index) => `${storage.text(index) !== '0'}`);
  if (extension === UUID && typeId === TYPE.FixedSizeBinary && byteWidth === 16)
    return ofKind(TEXT, (index) => storage.text(index).replace(/^0x(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
  return extension === JSON_TEXT && STRING_TYPES.includes(typeId) ? jsonValues(storage) : storage;
}
