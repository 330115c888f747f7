import type { SchemaElement, SchemaTree } from 'hyparquet';
import { type ArrowField, type ArrowType, Malformed, TYPE } from '../arrow/arrays.js';
import { type LeafType, leafTypeOf } from './leaf-types.js';

/**
 * Parquet stores only the leaves of nested values. Each of their entries has two levels: how many of the optional and
 * repeated fields on its path are there (definition), and which of the repeated ones it continues (repetition).
 */
export interface Levels {
  definition: number;
  repetition: number;
}

export interface Leaf extends Levels, LeafType {
  /** Its place among the columns of a row group. */
  index: number;
  name: string;
  element: SchemaElement;
}

/** A field of the schema, as Arrow would have it. */
export interface Node extends ArrowField {
  /** An entry is one of its values if it is defined this far at least, and repeats at this level at most. */
  within: Levels;
  /** The value is null unless it is defined this far. */
  definition: number;
  children: Node[];
  leaves: Leaf[];
}

const KEYS: ArrowType = { typeId: TYPE.Int, bitWidth: 32, isSigned: true };

function isRepeated({ element }: SchemaTree): boolean {
  return element.repetition_type === 'REPEATED';
}

/** Whether a group says that it is a list or a map, and has the shape of one. */
function containerType({ element, children }: SchemaTree): number | undefined {
  if (children.length !== 1 || !isRepeated(children[0])) return undefined;
  const annotation = element.logical_type?.type ?? element.converted_type;
  if (annotation !== 'MAP' && annotation !== 'MAP_KEY_VALUE') return annotation === 'LIST' ? TYPE.List : undefined;
  return children[0].children.length === 2 ? TYPE.Map : TYPE.List;
}

/** Older writers make the repeated field of a list its item. The present ones put the item inside it. */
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

  /** One value of a field, whether or not the field repeats. */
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
      // Its values stay in their pages, and each batch has keys into those.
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
