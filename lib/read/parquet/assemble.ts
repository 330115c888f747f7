import { type ArrowArray, TYPE } from '../arrow/arrays.js';
import type { Entries } from './leaf-reader.js';
import type { Leaf, Node } from './schema.js';

/**
 * Builds the Arrow array for some rows of a field. Nulls and nesting are rebuilt from the definition and repetition
 * levels of the field's leaves (see `Levels` in schema.ts).
 */
export function assemble(node: Node, entriesOf: ReadonlyMap<Leaf, Entries>): ArrowArray {
  const { type, within, definition, children, leaves } = node;
  const { count, definitions, repetitions, keys, pages, isAllPresent } = entriesOf.get(leaves[0]) as Entries;
  // Fast path: most columns are flat and have no nulls.
  if (children.length === 0 && isAllPresent) return { type, length: count, values: keys, dictionary: { data: pages } };
  const items = type.typeId === TYPE.List || type.typeId === TYPE.Map ? children[0].within : undefined;
  // For a list or a map, the offset of each value's first item. For a leaf, each value's dictionary key.
  const places = new Int32Array(count + 1);
  const present = new Uint8Array((count + 7) >> 3);
  let [length, presentCount, itemCount] = [0, 0, 0];
  for (let entry = 0; entry < count; entry++) {
    const defined = definitions[entry];
    const repeated = repetitions[entry];
    if (repeated <= within.repetition && defined >= within.definition) {
      places[length] = items ? itemCount : keys[entry];
      if (defined >= definition) {
        present[length >> 3] |= 1 << (length & 7);
        presentCount++;
      }
      length++;
    }
    if (items && repeated <= items.repetition && defined >= items.definition) itemCount++;
  }
  places[length] = itemCount;
  const array = { type, length, nullBitmap: presentCount < length ? present : undefined };
  if (children.length === 0) return { ...array, values: places, dictionary: { data: pages } };
  return { ...array, valueOffsets: places, children: children.map((child) => assemble(child, entriesOf)) };
}
