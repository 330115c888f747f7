// The flexbox algorithm, which computes the size and position of every node in a tree.
import { sum } from '../base/sum.js';
import { displayWidth } from '../text/width.js';
import {
  type AvailableSpace,
  type Axis,
  AxisConstraints,
  FlexItem,
  HORIZONTAL,
  type Pair,
  resolve,
  SIDES_OF,
  VERTICAL,
} from './flex-item.js';
import {
  ASSUMED_AREA,
  type BoxNode,
  type BoxProps,
  borderWidthOf,
  type DrawContext,
  type LeafNode,
  type Side,
  type UiNode,
} from './nodes.js';
import { floorCells, roundSizes, share } from './share.js';

/**
 * The computed layout of a node: its size, and its children with their positions relative to it. The numbers are not
 * yet rounded to whole cells.
 */
export interface NodeLayout {
  node: UiNode;
  size: Pair;
  children: PlacedChild[];
}

interface PlacedChild {
  at: Pair;
  layout: NodeLayout;
}

const isShown = (node: UiNode): boolean => node.type === 'leaf' || node.props.display !== 'none';
const isAbsolute = (node: UiNode): boolean => node.type === 'box' && node.props.position === 'absolute';

function alignmentOffset(alignment: FlexItem['alignment'], spare: number): number {
  return alignment === 'center' ? spare / 2 : alignment === 'flex-end' ? spare : 0;
}

function pair<T>(main: Axis, onMain: T, onCross: T): Pair<T> {
  return main === HORIZONTAL ? [onMain, onCross] : [onCross, onMain];
}

/**
 * Applies `justifyContent` to the `free` space. Returns the space before the first item and the extra space between
 * items.
 */
function justify({ justifyContent }: BoxProps, free: number, count: number): [before: number, between: number] {
  if (justifyContent === 'center') return [free / 2, 0];
  if (justifyContent === 'flex-end') return [free, 0];
  if (free <= 0) return [0, 0];
  if (justifyContent === 'space-between') return [0, count > 1 ? free / (count - 1) : 0];
  if (justifyContent === 'space-around') return [free / count / 2, free / count];
  return justifyContent === 'space-evenly' ? [free / (count + 1), free / (count + 1)] : [0, 0];
}

/**
 * Lays out one flex container. Its items are measured, broken into lines, grown or shrunk along the main axis, and
 * aligned on the cross axis.
 */
class FlexBox {
  private readonly props: BoxProps;
  private readonly main: Axis;
  private readonly cross: Axis;
  private readonly gaps: Pair;
  private readonly room: Pair;
  private readonly wraps: boolean;
  private readonly items: FlexItem[];
  private overflows = false;

  constructor(
    private readonly layouter: Layouter,
    private readonly node: BoxNode,
    private readonly available: Pair<AvailableSpace>,
    private readonly constraints: Pair<AxisConstraints>,
  ) {
    const { props } = node;
    this.props = props;
    this.main = props.flexDirection?.startsWith('column') ? VERTICAL : HORIZONTAL;
    this.cross = this.main === VERTICAL ? HORIZONTAL : VERTICAL;
    this.gaps = [props.columnGap ?? props.gap ?? 0, props.rowGap ?? props.gap ?? 0];
    this.wraps = (props.flexWrap ?? 'nowrap') !== 'nowrap';
    const inside = (axis: Axis): number =>
      available[axis].size === Infinity ? Infinity : constraints[axis].innerSize(available[axis].size);
    this.room = [inside(HORIZONTAL), inside(VERTICAL)];
    const shown = node.children.filter(isShown);
    this.items = shown.filter((child) => !isAbsolute(child)).map((child) => new FlexItem(child, props, this.room));
  }

  private get mirrored(): Pair<boolean | undefined> {
    return pair(this.main, this.props.flexDirection?.endsWith('reverse'), this.props.flexWrap === 'wrap-reverse');
  }

  lay(): NodeLayout {
    const { main, cross, constraints, available } = this;
    this.findBases();
    const lines = this.breakLines();
    const isExact = available[main].exact || (this.wraps && this.overflows);
    const children: PlacedChild[] = [];
    let length = 0;
    let crossSize = 0;
    for (const [index, line] of lines.entries()) {
      const [used, lineCrossSize] = this.layLine(line, isExact, crossSize + index * this.gaps[cross], children);
      length = Math.max(length, used);
      crossSize += lineCrossSize;
    }
    crossSize += Math.max(0, lines.length - 1) * this.gaps[cross];
    const size = pair(
      main,
      constraints[main].bound(isExact ? available[main].size : length + constraints[main].insets),
      constraints[cross].bound(available[cross].exact ? available[cross].size : crossSize + constraints[cross].insets),
    );
    const { mirrored } = this;
    for (const [index, { at, layout }] of children.entries()) {
      for (const axis of [HORIZONTAL, VERTICAL] as const) {
        const { margins, marginBefore } = this.items[index].constraints[axis];
        const start = mirrored[axis]
          ? size[axis] - constraints[axis].insets - at[axis] - layout.size[axis] - margins
          : at[axis];
        at[axis] = constraints[axis].insetBefore + start + marginBefore;
      }
    }
    if (!this.node.children.some(isAbsolute)) return { node: this.node, size, children };
    // Merge the absolute children back in tree order. That is the drawing order, so a later child covers an earlier
    // one.
    const inOrder = this.node.children
      .filter(isShown)
      .map((child) => (isAbsolute(child) ? this.layAbsolute(child, size) : (children.shift() as PlacedChild)));
    return { node: this.node, size, children: inOrder };
  }

  private layAbsolute(node: UiNode, size: Pair): PlacedChild {
    const { constraints, props, main } = this;
    const borders = SIDES_OF.map((sides) => sides.map((side) => borderWidthOf(props, side)));
    const inside = size.map((length, axis) => length - sum(borders[axis])) as Pair;
    const item = new FlexItem(node, props, inside);
    const distances = SIDES_OF.map((sides, axis) =>
      sides.map((side) => resolve(item.props[side.toLowerCase() as Lowercase<Side>], inside[axis])),
    );
    const available = item.constraints.map((limits, axis) => {
      const [before, after] = distances[axis];
      const spans = before !== undefined && after !== undefined;
      const room = spans || axis === HORIZONTAL ? inside[axis] - (before ?? 0) - (after ?? 0) : Infinity;
      return limits.availableSpace(room, spans);
    }) as Pair<AvailableSpace>;
    const layout = this.layouter.lay(node, available, item.constraints);
    const at = item.constraints.map(({ margins, marginBefore }, axis) => {
      const [before, after] = distances[axis];
      const taken = layout.size[axis] + margins;
      if ((before ?? after) !== undefined)
        return borders[axis][0] + (before ?? inside[axis] - (after ?? 0) - taken) + marginBefore;
      const spare = size[axis] - constraints[axis].insets - taken;
      const lead = axis === main ? justify(props, spare, 1)[0] : alignmentOffset(item.alignment, spare);
      return constraints[axis].insetBefore + (this.mirrored[axis] ? spare - lead : lead) + marginBefore;
    }) as Pair;
    return { at, layout };
  }

  private layItem(item: FlexItem, onMain: AvailableSpace, onCross: AvailableSpace): NodeLayout {
    return this.layouter.lay(item.node, pair(this.main, onMain, onCross), item.constraints);
  }

  private crossSpace(item: FlexItem): AvailableSpace {
    const stretches = item.alignment === 'stretch' && this.available[this.cross].exact && !this.wraps;
    return item.constraints[this.cross].availableSpace(this.room[this.cross], stretches);
  }

  private findBases(): void {
    const { main, items, room } = this;
    const { bases } = this.layouter;
    for (const item of items) {
      const limits = item.constraints[main];
      const stated = item.statedBasis(main);
      const basis =
        stated === undefined
          ? (limits.size ??
            this.layItem(item, limits.availableSpace(room[main], false), this.crossSpace(item)).size[main])
          : (bases.get(item.node) ?? stated);
      bases.set(item.node, basis);
      item.basis = Math.max(basis, limits.insets);
    }
    this.overflows = this.lengthOf(items, ({ basis }) => basis) > room[main];
  }

  private lengthOf(
    line: readonly FlexItem[],
    sizeOf = (item: FlexItem, _index: number): number => item.constraints[this.main].bound(item.basis),
  ): number {
    return (
      sum(line.map((item, index) => sizeOf(item, index) + item.constraints[this.main].margins)) +
      this.gaps[this.main] * Math.max(0, line.length - 1)
    );
  }

  private breakLines(): FlexItem[][] {
    const lines: FlexItem[][] = [];
    for (const item of this.items) {
      const last = lines.at(-1);
      if (last && !(this.wraps && this.lengthOf([...last, item]) > this.room[this.main])) last.push(item);
      else lines.push([item]);
    }
    return lines;
  }

  private flex(line: readonly FlexItem[], room: number): number[] {
    const free = room - this.lengthOf(line);
    const claims = line.map((item) => {
      const limits = item.constraints[this.main];
      const size = limits.bound(item.basis);
      const min = item.node.type === 'leaf' && this.main === HORIZONTAL ? Math.min(1, size) : limits.min;
      return { size, min, max: limits.max, weight: free > 0 ? item.grow : item.shrink * size };
    });
    // As in CSS, if the `flexGrow` values add up to less than 1, only that fraction of the free space is used.
    const taken = free > 0 ? Math.min(1, sum(line.map(({ grow }) => grow))) : 1;
    const total = sum(claims.map(({ size }) => size)) + free * taken;
    // When text has to shrink, round the sizes to whole cells. Otherwise two texts could share a cell and overwrite
    // each other.
    const squeezesText = free < 0 && this.main === HORIZONTAL && line.some(({ node }) => node.type === 'leaf');
    return squeezesText ? roundSizes(share(claims, floorCells(total))) : share(claims, total);
  }

  /**
   * Lays out one flex line and appends its items to `placed`. Returns the line's size on the main axis and on the cross
   * axis.
   */
  private layLine(line: readonly FlexItem[], isExact: boolean, crossStart: number, placed: PlacedChild[]): Pair {
    const { main, cross, constraints } = this;
    const room = isExact
      ? this.room[main]
      : constraints[main].innerSize(this.lengthOf(line) + constraints[main].insets);
    const sizes = this.flex(line, room);
    const used = this.lengthOf(line, (_, index) => sizes[index]);
    const layouts = line.map((item, index) =>
      this.layItem(item, { size: sizes[index], exact: true }, this.crossSpace(item)),
    );

    let crossSize = Math.max(
      ...line.map((item, index) => layouts[index].size[cross] + item.constraints[cross].margins),
    );
    if (!this.wraps)
      crossSize = this.available[cross].exact
        ? this.room[cross]
        : constraints[cross].innerSize(crossSize + constraints[cross].insets);
    const [before, between] = justify(this.props, room - used, line.length);
    let position = before;
    for (const [index, item] of line.entries()) {
      const limits = item.constraints[cross];
      const stretches = item.alignment === 'stretch' && limits.size === undefined;
      const layout = stretches
        ? this.layItem(item, { size: sizes[index], exact: true }, limits.availableSpace(crossSize, true))
        : layouts[index];
      const spare = crossSize - layout.size[cross] - limits.margins;
      const lead = alignmentOffset(item.alignment, spare);
      placed.push({ at: pair(main, position, crossStart + lead), layout });
      position += sizes[index] + item.constraints[main].margins + this.gaps[main] + between;
    }
    return [used, crossSize];
  }
}

/**
 * Copies a tree so that a box used in several places becomes a separate object in each. Layout caches are keyed by
 * node.
 */
function cloneBoxes(node: BoxNode): BoxNode {
  return { ...node, children: node.children.map((child) => (child.type === 'box' ? cloneBoxes(child) : child)) };
}

/**
 * Lays out one tree by the flexbox rules. A node is often measured repeatedly under the same constraints, so results
 * are cached.
 */
export class Layouter {
  private readonly cache = new Map<UiNode, Map<string, NodeLayout>>();

  /**
   * The flex basis of each node, fixed when its parent is first measured. A percentage `flexBasis` would shrink if it
   * were resolved again, against the parent size that it had itself produced.
   */
  readonly bases = new Map<UiNode, number>();

  constructor(private readonly context: DrawContext) {}

  layRoot(root: BoxNode, width: number): NodeLayout {
    const node = cloneBoxes(root);
    const across = new AxisConstraints(node.props, HORIZONTAL, width);
    const down = new AxisConstraints(node.props, VERTICAL, Infinity);
    return this.lay(node, [across.availableSpace(width, true), down.availableSpace(Infinity, false)], [across, down]);
  }

  lay(node: UiNode, available: Pair<AvailableSpace>, constraints: Pair<AxisConstraints>): NodeLayout {
    const results = this.cache.get(node) ?? new Map<string, NodeLayout>();
    this.cache.set(node, results);
    const cacheKey = available
      .map(({ size, exact }, axis) => `${size}${exact}${constraints[axis].min}-${constraints[axis].max}`)
      .join();
    const layout =
      results.get(cacheKey) ??
      (node.type === 'box'
        ? new FlexBox(this, this.withContent(node, available, constraints), available, constraints).lay()
        : this.layLeaf(node, available));
    results.set(cacheKey, layout);
    return layout;
  }

  /** If the box has a `content` callback, returns a copy with the children that it creates for the available space. */
  private withContent(node: BoxNode, available: Pair<AvailableSpace>, constraints: Pair<AxisConstraints>): BoxNode {
    if (!node.content) return node;
    const most = [ASSUMED_AREA.width, this.context.rows ?? ASSUMED_AREA.height];
    const [width, height] = available.map(({ size }, axis) =>
      Math.max(0, floorCells(constraints[axis].innerSize(size === Infinity ? most[axis] : size))),
    );
    return cloneBoxes({ ...node, children: node.content({ width, height }, this.context) });
  }

  private layLeaf(node: LeafNode, [width, height]: Pair<AvailableSpace>): NodeLayout {
    const lines = width.exact && height.exact ? [] : node.lines(Math.max(1, floorCells(width.size)), this.context);
    const widest = lines.reduce((most, line) => Math.max(most, displayWidth(line)), 0);
    return {
      node,
      size: [Math.max(0, width.exact ? width.size : widest), Math.max(0, height.exact ? height.size : lines.length)],
      children: [],
    };
  }
}
