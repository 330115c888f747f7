import { displayWidth } from '../text/width.js';
import { ACROSS, type Axis, Demand, DOWN, FlexItem, type Offer, type Pair, resolve, SIDES_OF } from './flex-item.js';
import type { BoxNode, BoxProps, DrawContext, LeafNode, UiNode } from './nodes.js';
import { ASSUMED_AREA, borderOf, type Side } from './nodes.js';
import { share, snap, sum, wholeCells } from './share.js';

/** A node with its size, and its children with their places inside it. Numbers are not yet rounded to cells. */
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

/** The room before the first item, and the extra room between two. */
function justify({ justifyContent }: BoxProps, free: number, count: number): [before: number, between: number] {
  if (justifyContent === 'center') return [free / 2, 0];
  if (justifyContent === 'flex-end') return [free, 0];
  if (free <= 0) return [0, 0];
  if (justifyContent === 'space-between') return [0, count > 1 ? free / (count - 1) : 0];
  if (justifyContent === 'space-around') return [free / count / 2, free / count];
  return justifyContent === 'space-evenly' ? [free / (count + 1), free / (count + 1)] : [0, 0];
}

/** One box being laid out: its items are measured, broken into lines, flexed along them, and aligned across them. */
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
    const { main, cross, own, offers } = this;
    this.findBases();
    const lines = this.breakLines();
    const isExact = offers[main].exact || (this.wraps && this.overflows);
    const children: Laid['children'] = [];
    let length = 0;
    let depth = 0;
    for (const [index, line] of lines.entries()) {
      const [used, lineDepth] = this.layLine(line, isExact, depth + index * this.gaps[cross], children);
      length = Math.max(length, used);
      depth += lineDepth;
    }
    depth += Math.max(0, lines.length - 1) * this.gaps[cross];
    const size = pair(
      main,
      own[main].bound(isExact ? offers[main].size : length + own[main].insets),
      own[cross].bound(offers[cross].exact ? offers[cross].size : depth + own[cross].insets),
    );
    const { mirrored } = this;
    for (const [index, { at, laid }] of children.entries()) {
      for (const axis of [ACROSS, DOWN] as const) {
        const { margins, marginBefore } = this.items[index].demands[axis];
        const start = mirrored[axis] ? size[axis] - own[axis].insets - at[axis] - laid.size[axis] - margins : at[axis];
        at[axis] = own[axis].insetBefore + start + marginBefore;
      }
    }
    if (!this.node.children.some(isAbsolute)) return { node: this.node, size, children };
    // They are drawn in the order of the tree, so that a later one covers an earlier.
    const inOrder = this.node.children
      .filter(isShown)
      .map((child) => (isAbsolute(child) ? this.layAbsolute(child, size) : (children.shift() as Placed)));
    return { node: this.node, size, children: inOrder };
  }

  private layAbsolute(node: UiNode, size: Pair): Placed {
    const { own, props, main } = this;
    const borders = SIDES_OF.map((sides) => sides.map((side) => borderOf(props, side)));
    const inside = size.map((length, axis) => length - sum(borders[axis])) as Pair;
    const item = new FlexItem(node, props, inside);
    const distances = SIDES_OF.map((sides, axis) =>
      sides.map((side) => resolve(item.props[side.toLowerCase() as Lowercase<Side>], inside[axis])),
    );
    const offers = item.demands.map((demand, axis) => {
      const [before, after] = distances[axis];
      const spans = before !== undefined && after !== undefined;
      return demand.offer(spans || axis === ACROSS ? inside[axis] - (before ?? 0) - (after ?? 0) : Infinity, spans);
    }) as Pair<Offer>;
    const laid = this.layouter.lay(node, offers, item.demands);
    const at = item.demands.map(({ margins, marginBefore }, axis) => {
      const [before, after] = distances[axis];
      const taken = laid.size[axis] + margins;
      if ((before ?? after) !== undefined)
        return borders[axis][0] + (before ?? inside[axis] - (after ?? 0) - taken) + marginBefore;
      const spare = size[axis] - own[axis].insets - taken;
      const lead = axis === main ? justify(props, spare, 1)[0] : leadOf(item.alignment, spare);
      return own[axis].insetBefore + (this.mirrored[axis] ? spare - lead : lead) + marginBefore;
    }) as Pair;
    return { at, laid };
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
      const demand = item.demands[main];
      const stated = item.statedBasis(main);
      const basis =
        stated === undefined
          ? (demand.size ?? this.layItem(item, demand.offer(room[main], false), this.crossOffer(item)).size[main])
          : (bases.get(item.node) ?? stated);
      bases.set(item.node, basis);
      item.basis = Math.max(basis, demand.insets);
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
      const demand = item.demands[this.main];
      const size = demand.bound(item.basis);
      const min = item.node.type === 'leaf' && this.main === ACROSS ? Math.min(1, size) : demand.min;
      return { size, min, max: demand.max, weight: free > 0 ? item.grow : item.shrink * size };
    });
    // Growth that adds up to less than 1 takes only that part of the free room.
    const taken = free > 0 ? Math.min(1, sum(line.map(({ grow }) => grow))) : 1;
    const total = sum(claims.map(({ size }) => size)) + free * taken;
    // Text that is squeezed gets whole cells, since texts that share a cell overwrite each other.
    const squeezesText = free < 0 && this.main === ACROSS && line.some(({ node }) => node.type === 'leaf');
    return squeezesText ? snap(share(claims, wholeCells(total))) : share(claims, total);
  }

  /** Adds the line's items to `placed`, and returns its length and depth. */
  private layLine(line: readonly FlexItem[], isExact: boolean, crossStart: number, placed: Laid['children']): Pair {
    const { main, cross, own } = this;
    const room = isExact ? this.room[main] : own[main].bound(this.lengthOf(line) + own[main].insets) - own[main].insets;
    const sizes = this.flex(line, room);
    const used = this.lengthOf(line, (_, index) => sizes[index]);
    const laids = line.map((item, index) =>
      this.layItem(item, { size: sizes[index], exact: true }, this.crossOffer(item)),
    );

    let depth = Math.max(...line.map((item, index) => laids[index].size[cross] + item.demands[cross].margins));
    if (!this.wraps)
      depth = this.offers[cross].exact
        ? this.room[cross]
        : own[cross].bound(depth + own[cross].insets) - own[cross].insets;
    const [before, between] = justify(this.props, room - used, line.length);
    let position = before;
    for (const [index, item] of line.entries()) {
      const demand = item.demands[cross];
      const stretches = item.alignment === 'stretch' && demand.size === undefined;
      const laid = stretches
        ? this.layItem(item, { size: sizes[index], exact: true }, demand.offer(depth, true))
        : laids[index];
      const spare = depth - laid.size[cross] - demand.margins;
      const lead = leadOf(item.alignment, spare);
      placed.push({ at: pair(main, position, crossStart + lead), laid });
      position += sizes[index] + item.demands[main].margins + this.gaps[main] + between;
    }
    return [used, depth];
  }
}

/** A copy in which no box stands in two places. */
function unshared(node: BoxNode): BoxNode {
  return { ...node, children: node.children.map((child) => (child.type === 'box' ? unshared(child) : child)) };
}

/** Lays out one tree by the flexbox rules. A node is asked the same question many times, so answers are kept. */
export class Layouter {
  private readonly answers = new Map<UiNode, Map<string, Laid>>();

  /** A `flexBasis` is resolved once, while its parent is first measured. Against the size that it led to, it would shrink. */
  readonly bases = new Map<UiNode, number>();

  constructor(private readonly context: DrawContext) {}

  layRoot(root: BoxNode, width: number): Laid {
    const node = unshared(root);
    const demands: Pair<Demand> = [new Demand(node.props, ACROSS, width), new Demand(node.props, DOWN, Infinity)];
    return this.lay(node, [demands[ACROSS].offer(width, true), demands[DOWN].offer(Infinity, false)], demands);
  }

  lay(node: UiNode, offers: Pair<Offer>, demands: Pair<Demand>): Laid {
    const answers = this.answers.get(node) ?? new Map<string, Laid>();
    this.answers.set(node, answers);
    const question = offers
      .map(({ size, exact }, axis) => `${size}${exact}${demands[axis].min}-${demands[axis].max}`)
      .join();
    const laid =
      answers.get(question) ??
      (node.type === 'box'
        ? new FlexBox(this, this.filled(node, offers, demands), offers, demands).lay()
        : this.layLeaf(node, offers));
    answers.set(question, laid);
    return laid;
  }

  /** A box with the children that it has for this much room. */
  private filled(node: BoxNode, offers: Pair<Offer>, demands: Pair<Demand>): BoxNode {
    if (!node.content) return node;
    const most = [ASSUMED_AREA.width, this.context.rows ?? ASSUMED_AREA.height];
    const [width, height] = offers.map(({ size }, axis) =>
      Math.max(0, wholeCells(demands[axis].bound(size === Infinity ? most[axis] : size) - demands[axis].insets)),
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
