// Gives the types and counts of a Parquet file's paths, from its footer wherever that is enough.
import type { RowGroup } from 'hyparquet';
import { type ArrowField, type ArrowType, TYPE } from '../arrow/arrays.js';
import type { StoredSchema } from '../arrow/stored-types.js';
import { type ReadContext, recordSizeLimit } from '../contract.js';
import { MemoryBudget } from '../shared/memory-budget.js';
import type { ParquetFile } from './footer.js';
import { LeafReader } from './leaf-reader.js';
import type { Leaf, Node } from './schema.js';

/** How many rows' levels are decoded at a time. */
const LEVEL_ROWS = 8192;

function isNode(field: ArrowField): field is Node {
  return 'leaves' in field;
}

/** Returns a leaf's type as its annotation states it. The type that it is decoded as may be wider. */
function statedType({ type, element }: Leaf): ArrowType {
  const { logical_type: logical, converted_type: converted = '' } = element;
  if (logical?.type === 'DECIMAL') return { typeId: TYPE.Decimal, digits: logical.precision, scale: logical.scale };
  if (converted === 'DECIMAL') return { typeId: TYPE.Decimal, digits: element.precision, scale: element.scale ?? 0 };
  const bitWidth = logical?.type === 'INTEGER' ? logical.bitWidth : Number(/^U?INT_(\d+)$/.exec(converted)?.[1]);
  return bitWidth ? { ...type, bitWidth } : type;
}

/** Returns the number of a field's values in one row group, nulls included. `within` is as in `Node`. */
function countIn(
  group: RowGroup,
  { within, leaves }: Pick<Node, 'within' | 'leaves'>,
  { file }: ParquetFile,
  context: ReadContext,
): number {
  const rows = Number(group.num_rows);
  if (within.definition === 0) return rows;
  // A leaf that has no nulls has one entry for each value of the fields around it, up to the nearest list.
  for (const { index, repetition } of leaves) {
    const chunk = group.columns[index]?.meta_data;
    if (repetition === within.repetition && Number(chunk?.statistics?.null_count) === 0)
      return Number(chunk?.num_values);
  }
  const [leaf] = leaves;
  const budget = new MemoryBudget(context.options);
  const reader = new LeafReader(
    file,
    leaf,
    group.columns[leaf.index],
    budget,
    recordSizeLimit(context.options),
    context.kernel,
  );
  let count = 0;
  for (let left = rows; left > 0; left -= LEVEL_ROWS) {
    const { definitions, repetitions } = reader.take(Math.min(left, LEVEL_ROWS));
    for (let at = 0; at < definitions.length; at++)
      if (definitions[at] >= within.definition && repetitions[at] <= within.repetition) count++;
  }
  return count;
}

export function storedSchemaOf(parquet: ParquetFile, context: ReadContext): StoredSchema {
  const groups = parquet.footer.row_groups;
  return {
    valueTypeOf: (field) => (isNode(field) && field.children.length === 0 ? statedType(field.leaves[0]) : field.type),
    countOf(field, struct) {
      if (!context.options.schema || !isNode(field)) return undefined;
      // A struct that is null has no members.
      const within = struct && isNode(struct) ? { ...field.within, definition: struct.definition } : field.within;
      return groups.reduce((total, group) => total + countIn(group, { ...field, within }, parquet, context), 0);
    },
  };
}
