import { type BoxProps, borderOf, type Length, type Side, spacingOf, type UiNode } from './nodes.js';
import { clamp, resolveLength } from './share.js';

/** Pairs are indexed by axis. A size that is not known is Infinity. */
export type Axis = 0 | 1;
export type Pair<T = number> = [across: T, down: T];
export const ACROSS = 0;
export const DOWN = 1;

export const SIDES_OF: Pair<[Side, Side]> = [
  ['Left', 'Right'],
  ['Top', 'Bottom'],
];

/** The room that a node is offered on one axis: exactly this much, or at most. */
export interface Offer {
  size: number;
  exact: boolean;
}

export function resolve(length: Length | undefined, whole: number): number | undefined {
  return length === undefined || (typeof length === 'string' && whole === Infinity)
    ? undefined
    : resolveLength(length, whole);
}

/** What a node asks for on one axis, given the inside of its parent there. */
export class Demand {
  readonly size: number | undefined;
  readonly min: number;
  readonly max: number;
  readonly marginBefore: number;
  readonly margins: number;
  /** Padding and border. */
  readonly insetBefore: number;
  readonly insets: number;

  constructor(props: BoxProps, axis: Axis, whole: number) {
    const [before, after] = SIDES_OF[axis];
    const inset = (side: Side): number => spacingOf(props, 'padding', side) + borderOf(props, side);
    const name = axis === ACROSS ? 'Width' : 'Height';
    this.insetBefore = inset(before);
    this.insets = inset(before) + inset(after);
    this.marginBefore = spacingOf(props, 'margin', before);
    this.margins = this.marginBefore + spacingOf(props, 'margin', after);
    this.size = resolve(axis === ACROSS ? props.width : props.height, whole);
    this.min = Math.max(this.insets, resolve(props[`min${name}`], whole) ?? 0);
    this.max = resolve(props[`max${name}`], whole) ?? Infinity;
  }

  bound(size: number): number {
    return clamp(size, this.min, this.max);
  }

  /** Its own size if it has one; else all of the parent's room if it `stretches`; else at most that. */
  offer(room: number, stretches: boolean): Offer {
    const exact = this.size !== undefined || (stretches && room < Infinity);
    return { size: Math.min(this.size ?? room - this.margins, this.max), exact };
  }
}

/** A child of a box while the box is laid out. */
export class FlexItem {
  readonly props: BoxProps;
  readonly demands: Pair<Demand>;
  readonly alignment: NonNullable<BoxProps['alignItems']>;
  basis = 0;

  constructor(
    readonly node: UiNode,
    parent: BoxProps,
    readonly room: Pair,
  ) {
    this.props = node.type === 'box' ? node.props : {};
    this.demands = [new Demand(this.props, ACROSS, room[ACROSS]), new Demand(this.props, DOWN, room[DOWN])];
    const { alignSelf = 'auto' } = this.props;
    this.alignment = alignSelf === 'auto' ? (parent.alignItems ?? 'stretch') : alignSelf;
  }

  get grow(): number {
    return this.props.flexGrow ?? 0;
  }

  get shrink(): number {
    return this.props.flexShrink ?? 1;
  }

  statedBasis(axis: Axis): number | undefined {
    return this.room[axis] < Infinity ? resolve(this.props.flexBasis, this.room[axis]) : undefined;
  }
}
