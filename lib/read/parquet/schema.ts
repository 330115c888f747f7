// Converts a Parquet schema to a tree of Arrow fields, with the levels needed to rebuild nested values.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { type ArrowField, type ArrowType, Malformed, TYPE } from '../arrow/arrays.js';
import { type LeafType, leafTypeOf } from './leaf-types.js';

/**
 * Parquet stores only the leaves of nested values, and gives each entry of a leaf two levels. The definition level is
 * how many of the optional and repeated fields on the leaf's path are present. The repetition level is which of the
 * repeated fields the entry continues, or 0 if it starts a row.
 */
export interface Levels {
  definition: number;
  repetition: number;
}

/** A column of primitive values, as Parquet stores it. Its levels are the highest that its entries can have. */
export interface Leaf extends Levels, LeafType {
  /** The leaf's index among the column chunks of a row group. */
  index: number;
  name: string;
  element: SchemaElement;
}

/** A field of the schema, with its Arrow type. */
export interface Node extends ArrowField {
  /**
   * An entry starts a value of this field if its definition level is at least `within.definition` and its repetition
   * level is at most `within.repetition`.
   */
  within: Levels;
  /** The value is null if the entry's definition level is below this. */
  definition: number;
  children: Node[];
  leaves: Leaf[];
}

/** Returns a node as a field whose leaves have the types of their values, in place of dictionary types. */
export function valueFieldOf(node: Node): ArrowField {
  const { children, leaves } = node;
  if (children.length === 0) return { ...node, type: leaves[0].valueType ?? leaves[0].type };
  return { ...node, type: { ...node.type, children: children.map(valueFieldOf) } };
}

const KEYS: ArrowType = { typeId: TYPE.Int, bitWidth: 32, isSigned: true };

function isRepeated({ element }: SchemaTree): boolean {
  return element.repetition_type === 'REPEATED';
}

/** Returns `TYPE.List` or `TYPE.Map` if a group is annotated as one and has the right shape, or else undefined. */
function containerType({ element, children }: SchemaTree): number | undefined {
  if (children.length !== 1 || !isRepeated(children[0])) return undefined;
  const annotation = element.logical_type?.type ?? element.converted_type;
  if (annotation !== 'MAP' && annotation !== 'MAP_KEY_VALUE') return annotation === 'LIST' ? TYPE.List : undefined;
  return children[0].children.length === 2 ? TYPE.Map : TYPE.List;
}

/**
 * True if a list's repeated field is a wrapper around the item, as current writers make it. With older writers, the
 * repeated field is the item itself.
 */
function wrapsItem({ element: { name }, children }: SchemaTree, listName: string): boolean {
  return children.length === 1 && !isRepeated(children[0]) && name !== 'array' && name !== `${listName}_tuple`;
}

export function columnsOf(root: SchemaTree): Node[] {
  let leafCount = 0;

  function parent(name: string, typeId: number, within: Levels, definition: number, children: Node[]): Node {
    const leaves = children.flatMap((child) => child.leaves);
    if (leaves.length === 0) throw new Malformed(`"${name}" has neither a type nor fields`);
    return { name, type: { typeId, children }, within, definition, children, leaves };
  }

  function struct(tree: SchemaTree, within: Levels, definition: number): Node {
    const members = tree.children.map((child) => field(child, within, definition));
    return parent(tree.element.name, TYPE.Struct, within, definition, members);
  }

  /** Returns the node for a single value of a field, ignoring whether the field repeats. */
  function value(tree: SchemaTree, within: Levels, definition: number): Node {
    const { element, children, path } = tree;
    const { name } = element;
    if (children.length === 0) {
      const { repetition } = within;
      const leaf = {
        ...leafTypeOf(element),
        index: leafCount++,
        name: path.join('.'),
        element,
        definition,
        repetition,
      };
      // A leaf is presented as a dictionary array, so that its values stay in their pages and a batch holds only keys.
      const type = { typeId: TYPE.Dictionary, indices: KEYS };
      return { name, type, metadata: leaf.metadata, within, definition, children: [], leaves: [leaf] };
    }
    const typeId = containerType(tree);
    if (typeId === undefined) return struct(tree, within, definition);
    const [repeated] = children;
    const inside = { definition: definition + 1, repetition: within.repetition + 1 };
    const item =
      typeId === TYPE.List && wrapsItem(repeated, name)
        ? field(repeated.children[0], inside, inside.definition)
        : (typeId === TYPE.Map ? struct : value)(repeated, inside, inside.definition);
    return parent(name, typeId, within, definition, [item]);
  }

  function field(tree: SchemaTree, within: Levels, definition: number): Node {
    const { name, repetition_type } = tree.element;
    if (name === undefined) throw new Malformed('a field has no name');
    if (!isRepeated(tree)) return value(tree, within, definition + (repetition_type === 'OPTIONAL' ? 1 : 0));
    const inside = { definition: definition + 1, repetition: within.repetition + 1 };
    return parent(name, TYPE.List, within, definition, [value(tree, inside, inside.definition)]);
  }

  return root.children.map((child) => field(child, { definition: 0, repetition: 0 }, 0));
}
