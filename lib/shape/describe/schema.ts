// The steps that describe the input instead of showing all of it: this file for `--schema`, and peek.ts for `--peek`.

import { isOpener } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { ByteWriter } from '../../batch/bytes.js';
import type { Column } from '../../batch/column.js';
import type { Stage } from '../../batch/stage.js';
import { KIND_MASK, MISSING, NESTED, NULL, NUMBER, TEXT } from '../../kernel/constants/tags.js';
import type { Findings } from '../../read/findings.js';
import { membersOf, writeMember } from '../../value/nested/compact-json.js';
import { type PathSuffix, pathOf, stepTo } from '../../value/nested/path.js';
import { typeList, typeNameAt } from '../../value/schema/cell-types.js';
import { looksKeyedByData } from '../../value/schema/data-keys.js';
import { PathNode, PathTree } from '../../value/schema/path-tree.js';
import { batchOfCells, type Cell } from '../aggregate/accumulators.js';

export const SCHEMA_COLUMNS = ['column', 'type', 'count', 'example'];
const TYPES_BY_FIRST_CHARACTER: Readonly<Record<string, string>> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
};

/** Returns the step to a member. A column such as `Sepal.Length` is named as it is, unless there is also a `Sepal`. */
function stepToMember(parent: PathNode, key: string, isRoot: boolean): PathSuffix {
  // `--columns` splits its value at commas, trims the names, and takes any asterisk as a wildcard.
  if (/[,*]/.test(key) || key !== key.trim())
    return `[${JSON.stringify(key).replaceAll(',', '\\u002c').replaceAll('*', '\\u002a')}]`;
  const isPlainColumn = isRoot && /^[^.[\]*"]+(?:\.[^.[\]*"]+)+$/.test(key) && !parent.members.has(key.split('.')[0]);
  return isPlainColumn ? `.${key}` : stepTo(key);
}

/** Yields the rows of the paths below `parent`, each followed by those below it. `steps` is the path to `parent`. */
function* rowsBelow(parent: PathNode, steps: PathSuffix): Generator<Cell[]> {
  const children = [...parent.members].map(([key, node]) => ({ node, step: stepToMember(parent, key, steps === '') }));
  if (parent.anyMember) children.push({ node: parent.anyMember, step: '.*' });
  if (parent.items) children.push({ node: parent.items, step: '[]' });
  for (const { node, step } of children) {
    const keys = node.sampleKeys.map((key) => `${JSON.stringify(key)}:…,`).join('');
    if (keys && node.wantsExample) node.setExample(TEXT, `{${keys}…}`);
    yield [
      [TEXT, pathOf(steps + step)],
      [TEXT, typeList(node.types)],
      [NUMBER, `${node.count}`],
      node.example ?? [MISSING, ''],
    ];
    yield* rowsBelow(node, steps + step);
  }
}

/**
 * The stage for `--schema`. It replaces the rows by one row for each path in them. It also takes in the trees that
 * readers make: of a JSON document that is too large to be a row, and of the schema stored in Arrow or Parquet.
 */
export class SchemaStage implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private readonly all = new PathNode();
  /** The tree to which rows are being added. */
  private tree = new PathTree();
  private input = 0;
  private readonly scratch = new ByteWriter();

  constructor(private readonly findings: Pick<Findings, 'pathTrees' | 'input'>) {}

  push(batch: Batch): Batch[] {
    const { findings } = this;
    // The stored types of one input say nothing about the next.
    if (findings.input !== this.input && this.tree.root.isStored) this.continueWith(new PathTree());
    this.input = findings.input;
    for (const tree of findings.pathTrees.splice(0)) this.continueWith(tree);
    const { root } = this.tree;
    root.objects += batch.rows;
    for (const column of batch.columns) {
      const { field } = column;
      if (field.hidden || (!field.declared && column.firstPresent() < 0)) continue;
      root.hasDeclaredKeys ||= field.declared === true;
      this.addColumn(this.tree.member(root, field.name), column);
    }
    return [];
  }

  end(): Batch[] {
    for (const tree of [...this.findings.pathTrees.splice(0), new PathTree()]) this.continueWith(tree);
    this.all.foldWhere(looksKeyedByData);
    const fields = SCHEMA_COLUMNS.map((name, rank) => ({ name, rank, declared: true }));
    const rows = [...rowsBelow(this.all, '')];
    return rows.length > 0 ? [batchOfCells(fields, rows)] : [];
  }

  private continueWith(next: PathTree): void {
    const { root } = this.tree;
    for (const column of root.members.values()) if (column.isStored) column.storedCount = root.objects;
    this.all.absorb(root);
    this.tree = next;
  }

  private addColumn(given: PathNode, column: Column): void {
    for (let row = 0; row < column.rows; row++) {
      const node = given.current;
      const kind = column.kind(row);
      const type = typeNameAt(column, row);
      if (type === undefined) continue;
      if (kind === NESTED) {
        this.addJson(node, column.bytes, column.spans[2 * row], column.spans[2 * row + 1]);
        continue;
      }
      node.addValue(type);
      if (kind !== NULL && node.wantsExample) node.setExample(kind, column.text(row));
    }
  }

  /** Adds a value of compact JSON, and all the values inside it. */
  private addJson(node: PathNode, bytes: Buffer, start: number, end: number): void {
    const { tree, scratch } = this;
    const type = TYPES_BY_FIRST_CHARACTER[String.fromCharCode(bytes[start])] ?? 'number';
    const isStoredLeaf = node.isStored && node.members.size === 0 && !node.anyMember && !node.items;
    node.addValue(type);
    if (!isOpener(bytes[start]) || isStoredLeaf) {
      if (type === 'null' || !node.wantsExample) return;
      scratch.length = 0;
      const kind = writeMember(scratch, bytes, { start, end }) & KIND_MASK;
      node.setExample(kind, scratch.written().toString());
      return;
    }
    for (const member of membersOf(bytes, start))
      this.addJson(
        type === 'array' ? tree.items(node) : tree.member(node, member.key),
        bytes,
        member.start,
        member.end,
      );
  }
}
