import { displayWidth } from '../text/width.js';
import { ACROSS, type Axis, Demand, DOWN, FlexItem, type Offer, type Pair } from './flex-item.js';
import type { BoxNode, BoxProps, DrawContext, LeafNode, UiNode } from './nodes.js';
import { share, snap, sum, wholeCells } from './share.js';

/** A node with its size, and its children with their places inside it. Numbers are not yet rounded to cells. */
export interface Laid {
  node: UiNode;
  size: Pair;
  children: { at: Pair; laid: Laid }[];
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
    const shown = node.children.filter((child) => child.type === 'leaf' || child.props.display !== 'none');
    this.items = shown.map((child) => new FlexItem(child, props, this.room));
  }

  lay(): Laid {
    const { main, cross, own, offers, props } = this;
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
    const mirrored = pair(main, props.flexDirection?.endsWith('reverse'), props.flexWrap === 'wrap-reverse');
    for (const [index, { at, laid }] of children.entries()) {
      for (const axis of [ACROSS, DOWN] as const) {
        const { margins, marginBefore } = this.items[index].demands[axis];
        const start = mirrored[axis] ? size[axis] - own[axis].insets - at[axis] - laid.size[axis] - margins : at[axis];
        at[axis] = own[axis].insetBefore + start + marginBefore;
      }
    }
    return { node: this.node, size, children };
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
      const lead = item.alignment === 'center' ? spare / 2 : item.alignment === 'flex-end' ? spare : 0;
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
      (node.type === 'box' ? new FlexBox(this, node, offers, demands).lay() : this.layLeaf(node, offers));
    answers.set(question, laid);
    return laid;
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
