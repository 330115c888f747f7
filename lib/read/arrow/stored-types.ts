// Describes a stored schema for `--schema` and `--peek`.

import { type PathNode, PathTree } from '../../value/schema/path-tree.js';
import { type ArrowField, type ArrowType, EXTENSION_KEY, TIME_UNITS, TYPE } from './arrays.js';

const FLOAT_NAMES = ['float16', 'float32', 'float64'];

/** Returns the name of a type, without those of its children: `int64`, `decimal(9,2)`, `timestamp[us, UTC]`, `list`. */
function typeNameOf({ metadata, frequency, durationUnit }: ArrowField, type: ArrowType): string {
  const { typeId, bitWidth, unit = 0, timezone } = type;
  const extension = metadata?.get(EXTENSION_KEY);
  if (frequency !== undefined) return `period[${frequency}]`;
  if (extension) return extension.replace(/^arrow\./, '');
  if (durationUnit !== undefined) return `duration[${TIME_UNITS[durationUnit]}]`;
  const name = (Object.entries(TYPE).find(([, id]) => id === typeId)?.[0] ?? 'unknown')
    .replace('Utf8', 'String')
    .replace(/(?<=.)[A-Z]/g, '_$&')
    .toLowerCase();
  switch (typeId) {
    case TYPE.Int:
      return `${type.isSigned ? '' : 'u'}int${bitWidth}`;
    case TYPE.Float:
      return FLOAT_NAMES[type.precision ?? 0];
    case TYPE.Decimal:
      return `decimal(${type.digits},${type.scale})`;
    case TYPE.FixedSizeBinary:
      return `binary[${type.byteWidth}]`;
    case TYPE.Time:
    case TYPE.Timestamp:
    case TYPE.Duration:
      return `${name}[${TIME_UNITS[unit]}${timezone ? `, ${timezone}` : ''}]`;
    default:
      return name;
  }
}

const LISTS: readonly number[] = [TYPE.List, TYPE.LargeList, TYPE.FixedSizeList, TYPE.ListView, TYPE.LargeListView];

/** What differs between Arrow's and Parquet's schemas. */
export interface StoredSchema {
  /** Returns the type of a field's values, which for a dictionary is not the field's own type. */
  valueTypeOf(field: ArrowField): ArrowType;
  /** Returns the number of values of a field, if that is known without reading the rows. It may be a member of `struct`. */
  countOf?(field: ArrowField, struct?: ArrowField): number | undefined;
}

/** Returns the tree of the paths in a schema, with their types. */
export function storedPaths(columns: readonly ArrowField[], schema: StoredSchema): PathTree {
  const tree = new PathTree();
  const describeMembers = (node: PathNode, members: readonly ArrowField[], struct?: ArrowField): void => {
    node.hasDeclaredKeys = true;
    for (const member of members) describe(tree.member(node, member.name), member, struct);
  };
  const describe = (node: PathNode, field: ArrowField, struct?: ArrowField): void => {
    const type = schema.valueTypeOf(field);
    const children = type.children ?? [];
    if (type.typeId === TYPE.RunEndEncoded && children[1]) {
      describe(node, children[1]);
      return;
    }
    node.isStored = true;
    node.storedCount = schema.countOf?.(field, struct);
    node.types.add(typeNameOf(field, type));
    const mapValue = type.typeId === TYPE.Map && children[0]?.type.children?.[1];
    if (mapValue) describe(node.fold(), mapValue);
    else if (type.typeId === TYPE.Struct) describeMembers(node, children, field);
    else if (LISTS.includes(type.typeId) && children[0]) describe(tree.items(node), children[0]);
  };
  tree.root.isStored = true;
  describeMembers(tree.root, columns);
  return tree;
}

/** True if a tree has paths inside its columns, whose values can be counted only by reading them. */
export function hasNestedPaths({ root }: PathTree): boolean {
  return [...root.members.values()].some(({ members, items, anyMember }) => members.size > 0 || items || anyMember);
}
