// The flexbox algorithm, which computes the size and position of every node in a tree.
import { displayWidth } from '../text/width.js';
import { ACROSS, type Axis, Demand, DOWN, FlexItem, type Offer, type Pair, resolve, SIDES_OF } from './flex-item.js';
import type { BoxNode, BoxProps, DrawContext, LeafNode, UiNode } from './nodes.js';
import { ASSUMED_AREA, borderOf, type Side } from './nodes.js';
import { share, snap, sum, wholeCells } from './share.js';

/**
 * The computed layout of a node: its size, and its children with their positions relative to it. The numbers are not
 * yet rounded to whole cells.
 */
export interface Laid {
  node: UiNode;
  size: Pair;
  children: Placed[];
}

interface Placed {
  at: Pair;
  laid: Laid;
}

const isShown = (node: UiNode): boolean => node.type === 'leaf' || node.props.display !== 'none';
const isAbsolute = (node: UiNode): boolean => node.type === 'box' && node.props.position === 'absolute';

function leadOf(alignment: FlexItem['alignment'], spare: number): number {
  return alignment === 'center' ? spare / 2 : alignment === 'flex-end' ? spare : 0;
}

function pair<T>(main: Axis, onMain: T, onCross: T): Pair<T> {
  return main === ACROSS ? [onMain, onCross] : [onCross, onMain];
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
    private readonly offers: Pair<Offer>,
    private readonly own: Pair<Demand>,
  ) {
    const { props } = node;
    this.props = props;
    this.main = props.flexDirection?.startsWith('column') ? DOWN : ACROSS;
    this.cross = this.main === DOWN ? ACROSS : DOWN;
    this.gaps = [props.columnGap ?? props.gap ?? 0, props.rowGap ?? props.gap ?? 0];
    this.wraps = (props.flexWrap ?? 'nowrap') !== 'nowrap';
    const inside = (axis: Axis): number =>
      offers[axis].size === Infinity ? Infinity : own[axis].bound(offers[axis].size) - own[axis].insets;
    this.room = [inside(ACROSS), inside(DOWN)];
    const shown = node.children.filter(isShown);
    this.items = shown.filter((child) => !isAbsolute(child)).map((child) => new FlexItem(child, props, this.room));
  }

  private get mirrored(): Pair<boolean | undefined> {
    return pair(this.main, this.props.flexDirection?.endsWith('reverse'), this.props.flexWrap === 'wrap-reverse');
  }

  lay(): Laid {
    const { main, cross, own: constraints, offers: available } = this;
    this.findBases();
    const lines = this.breakLines();
    const isExact = available[main].exact || (this.wraps && this.overflows);
    const children: Laid['children'] = [];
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
    for (const [index, { at, laid: layout }] of children.entries()) {
      for (const axis of [ACROSS, DOWN] as const) {
        const { margins, marginBefore } = this.items[index].demands[axis];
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
      .map((child) => (isAbsolute(child) ? this.layAbsolute(child, size) : (children.shift() as Placed)));
    return { node: this.node, size, children: inOrder };
  }

  private layAbsolute(node: UiNode, size: Pair): Placed {
    const { own: constraints, props, main } = this;
    const borders = SIDES_OF.map((sides) => sides.map((side) => borderOf(props, side)));
    const inside = size.map((length, axis) => length - sum(borders[axis])) as Pair;
    const item = new FlexItem(node, props, inside);
    const distances = SIDES_OF.map((sides, axis) =>
      sides.map((side) => resolve(item.props[side.toLowerCase() as Lowercase<Side>], inside[axis])),
    );
    const available = item.demands.map((limits, axis) => {
      const [before, after] = distances[axis];
      const spans = before !== undefined && after !== undefined;
      return limits.offer(spans || axis === ACROSS ? inside[axis] - (before ?? 0) - (after ?? 0) : Infinity, spans);
    }) as Pair<Offer>;
    const layout = this.layouter.lay(node, available, item.demands);
    const at = item.demands.map(({ margins, marginBefore }, axis) => {
      const [before, after] = distances[axis];
      const taken = layout.size[axis] + margins;
      if ((before ?? after) !== undefined)
        return borders[axis][0] + (before ?? inside[axis] - (after ?? 0) - taken) + marginBefore;
      const spare = size[axis] - constraints[axis].insets - taken;
      const lead = axis === main ? justify(props, spare, 1)[0] : leadOf(item.alignment, spare);
      return constraints[axis].insetBefore + (this.mirrored[axis] ? spare - lead : lead) + marginBefore;
    }) as Pair;
    return { at, laid: layout };
  }

  private layItem(item: FlexItem, onMain: Offer, onCross: Offer): Laid {
    return this.layouter.lay(item.node, pair(this.main, onMain, onCross), item.demands);
  }

  private crossOffer(item: FlexItem): Offer {
    const stretches = item.alignment === 'stretch' && this.offers[this.cross].exact && !this.wraps;
    return item.demands[this.cross].offer(this.room[this.cross], stretches);
  }

  private findBases(): void {
    const { main, items, room } = this;
    const { bases } = this.layouter;
    for (const item of items) {
      const limits = item.demands[main];
      const stated = item.statedBasis(main);
      const basis =
        stated === undefined
          ? (limits.size ?? this.layItem(item, limits.offer(room[main], false), this.crossOffer(item)).size[main])
          : (bases.get(item.node) ?? stated);
      bases.set(item.node, basis);
      item.basis = Math.max(basis, limits.insets);
    }
    this.overflows = this.lengthOf(items, ({ basis }) => basis) > room[main];
  }

  private lengthOf(
    line: readonly FlexItem[],
    sizeOf = (item: FlexItem, _index: number): number => item.demands[this.main].bound(item.basis),
  ): number {
    return (
      sum(line.map((item, index) => sizeOf(item, index) + item.demands[this.main].margins)) +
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
      const limits = item.demands[this.main];
      const size = limits.bound(item.basis);
      const min = item.node.type === 'leaf' && this.main === ACROSS ? Math.min(1, size) : limits.min;
      return { size, min, max: limits.max, weight: free > 0 ? item.grow : item.shrink * size };
    });
    // As in CSS, if the `flexGrow` values add up to less than 1, only that fraction of the free space is used.
    const taken = free > 0 ? Math.min(1, sum(line.map(({ grow }) => grow))) : 1;
    const total = sum(claims.map(({ size }) => size)) + free * taken;
    // When text has to shrink, round the sizes to whole cells. Otherwise two texts could share a cell and overwrite
    // each other.
    const squeezesText = free < 0 && this.main === ACROSS && line.some(({ node }) => node.type === 'leaf');
    return squeezesText ? snap(share(claims, wholeCells(total))) : share(claims, total);
  }

  /**
   * Lays out one flex line and appends its items to `placed`. Returns the line's size on the main axis and on the cross
   * axis.
   */
  private layLine(line: readonly FlexItem[], isExact: boolean, crossStart: number, placed: Laid['children']): Pair {
    const { main, cross, own: constraints } = this;
    const room = isExact
      ? this.room[main]
      : constraints[main].bound(this.lengthOf(line) + constraints[main].insets) - constraints[main].insets;
    const sizes = this.flex(line, room);
    const used = this.lengthOf(line, (_, index) => sizes[index]);
    const layouts = line.map((item, index) =>
      this.layItem(item, { size: sizes[index], exact: true }, this.crossOffer(item)),
    );

    let crossSize = Math.max(...line.map((item, index) => layouts[index].size[cross] + item.demands[cross].margins));
    if (!this.wraps)
      crossSize = this.offers[cross].exact
        ? this.room[cross]
        : constraints[cross].bound(crossSize + constraints[cross].insets) - constraints[cross].insets;
    const [before, between] = justify(this.props, room - used, line.length);
    let position = before;
    for (const [index, item] of line.entries()) {
      const limits = item.demands[cross];
      const stretches = item.alignment === 'stretch' && limits.size === undefined;
      const layout = stretches
        ? this.layItem(item, { size: sizes[index], exact: true }, limits.offer(crossSize, true))
        : layouts[index];
      const spare = crossSize - layout.size[cross] - limits.margins;
      const lead = leadOf(item.alignment, spare);
      placed.push({ at: pair(main, position, crossStart + lead), laid: layout });
      position += sizes[index] + item.demands[main].margins + this.gaps[main] + between;
    }
    return [used, crossSize];
  }
}

/**
 * Copies a tree so that a box used in several places becomes a separate object in each. Layout caches are keyed by
 * node.
 */
function unshared(node: BoxNode): BoxNode {
  return { ...node, children: node.children.map((child) => (child.type === 'box' ? unshared(child) : child)) };
}

/**
 * Lays out one tree by the flexbox rules. A node is often measured repeatedly under the same constraints, so results
 * are cached.
 */
export class Layouter {
  private readonly answers = new Map<UiNode, Map<string, Laid>>();

  /**
   * The flex basis of each node, fixed when its parent is first measured. A percentage `flexBasis` would shrink if it
   * were resolved again, against the parent size that it had itself produced.
   */
  readonly bases = new Map<UiNode, number>();

  constructor(private readonly context: DrawContext) {}

  layRoot(root: BoxNode, width: number): Laid {
    const node = unshared(root);
    const constraints: Pair<Demand> = [new Demand(node.props, ACROSS, width), new Demand(node.props, DOWN, Infinity)];
    return this.lay(
      node,
      [constraints[ACROSS].offer(width, true), constraints[DOWN].offer(Infinity, false)],
      constraints,
    );
  }

  lay(node: UiNode, available: Pair<Offer>, constraints: Pair<Demand>): Laid {
    const results = this.answers.get(node) ?? new Map<string, Laid>();
    this.answers.set(node, results);
    const cacheKey = available
      .map(({ size, exact }, axis) => `${size}${exact}${constraints[axis].min}-${constraints[axis].max}`)
      .join();
    const layout =
      results.get(cacheKey) ??
      (node.type === 'box'
        ? new FlexBox(this, this.filled(node, available, constraints), available, constraints).lay()
        : this.layLeaf(node, available));
    results.set(cacheKey, layout);
    return layout;
  }

  /** If the box has a `content` callback, returns a copy with the children that it creates for the available space. */
  private filled(node: BoxNode, available: Pair<Offer>, constraints: Pair<Demand>): BoxNode {
    if (!node.content) return node;
    const most = [ASSUMED_AREA.width, this.context.rows ?? ASSUMED_AREA.height];
    const [width, height] = available.map(({ size }, axis) =>
      Math.max(
        0,
        wholeCells(constraints[axis].bound(size === Infinity ? most[axis] : size) - constraints[axis].insets),
      ),
    );
    return unshared({ ...node, children: node.content({ width, height }, this.context) });
  }

  private layLeaf(node: LeafNode, [width, height]: Pair<Offer>): Laid {
    const lines = width.exact && height.exact ? [] : node.lines(Math.max(1, wholeCells(width.size)), this.context);
    const widest = lines.reduce((most, line) => Math.max(most, displayWidth(line)), 0);
    return {
      node,
      size: [Math.max(0, width.exact ? width.size : widest), Math.max(0, height.exact ? height.size : lines.length)],
      children: [],
    };
  }
}
