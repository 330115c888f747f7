// Restores the types that Parquet lacks, from the Arrow schema that pyarrow and Polars store under `ARROW:schema`.
import { type ArrowField, TYPE } from '../arrow/arrays.js';
import { decodeMessage } from '../arrow/metadata.js';
import type { Schema } from '../arrow/schema.js';
import type { Node } from './schema.js';

export const ARROW_SCHEMA_KEY = 'ARROW:schema';

/** Decodes a schema message in base64. Returns undefined if it is damaged. */
function decoded(base64: string): Schema | undefined {
  try {
    const bytes = Buffer.from(base64, 'base64');
    const hasMarker = bytes.readInt32LE(0) === -1;
    const message = decodeMessage(bytes.subarray(hasMarker ? 8 : 4));
    return message.type === 'schema' ? message.schema : undefined;
  } catch {
    return undefined;
  }
}

function restored(node: Node, original: ArrowField | undefined, schema: Schema): Node {
  if (!original) return node;
  const { id } = original.type;
  const type = (id !== undefined && schema.dictionaries.get(id)) || original.type;
  if (node.children.length === 0)
    return {
      ...node,
      frequency: original.frequency,
      durationUnit: type.typeId === TYPE.Duration ? type.unit : undefined,
    };
  if (type.children?.length !== node.children.length) return node;
  // Children are matched by position, because Parquet renames the items of lists and maps.
  const children = node.children.map((child, at) => restored(child, type.children?.[at], schema));
  return { ...node, children, type: { ...node.type, children } };
}

/** Marks the durations and periods in `columns`, at any depth. The rows can be read without a sound schema. */
export function withArrowTypes(columns: Node[], base64: string | undefined, warn: (message: string) => void): Node[] {
  const hasInt64 = ({ leaves }: Node): boolean =>
    leaves.some(({ type }) => type.typeId === TYPE.Int && type.bitWidth === 64);
  if (!base64 || !columns.some(hasInt64)) return columns;
  const schema = decoded(base64);
  if (!schema) {
    warn(`its ${ARROW_SCHEMA_KEY} metadata cannot be decoded, so durations and periods may show as plain numbers`);
    return columns;
  }
  const byName = new Map(schema.fields.map((field) => [field.name, field]));
  return columns.map((column, at) => {
    const original = schema.fields[at]?.name === column.name ? schema.fields[at] : byName.get(column.name);
    return restored(column, original, schema);
  });
}
