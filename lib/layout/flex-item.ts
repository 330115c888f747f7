// The size constraints of a node in a flexbox layout. The algorithm itself is in flex.ts.
import { type BoxProps, borderWidthOf, type Length, type Side, spacingOf, type UiNode } from './nodes.js';
import { clamp, resolveLength } from './share.js';

/** An index into a Pair: HORIZONTAL or VERTICAL. */
export type Axis = 0 | 1;
export type Pair<T = number> = [across: T, down: T];
export const HORIZONTAL = 0;
export const VERTICAL = 1;

export const SIDES_OF: Pair<[Side, Side]> = [
  ['Left', 'Right'],
  ['Top', 'Bottom'],
];

/**
 * The space available to a node on one axis. If `exact` is true the node must take exactly `size`; otherwise `size` is
 * an upper limit. An unknown size is Infinity.
 */
export interface AvailableSpace {
  size: number;
  exact: boolean;
}

/** Converts a length to cells. Returns undefined if it is unset, or is a percentage of an unknown (Infinity) size. */
export function resolve(length: Length | undefined, parentSize: number): number | undefined {
  return length === undefined || (typeof length === 'string' && parentSize === Infinity)
    ? undefined
    : resolveLength(length, parentSize);
}

/**
 * A node's size, limits, margins and insets on one axis, in cells. Percentages are resolved against `parentSize`, the
 * inner size of the parent on that axis.
 */
export class AxisConstraints {
  readonly size: number | undefined;
  readonly min: number;
  readonly max: number;
  readonly marginBefore: number;
  readonly margins: number;
  /** An inset is padding plus border. `insetBefore` is the left or top one, and `insets` is the total of both sides. */
  readonly insetBefore: number;
  readonly insets: number;

  constructor(props: BoxProps, axis: Axis, parentSize: number) {
    const [before, after] = SIDES_OF[axis];
    const inset = (side: Side): number => spacingOf(props, 'padding', side) + borderWidthOf(props, side);
    const name = axis === HORIZONTAL ? 'Width' : 'Height';
    this.insetBefore = inset(before);
    this.insets = inset(before) + inset(after);
    this.marginBefore = spacingOf(props, 'margin', before);
    this.margins = this.marginBefore + spacingOf(props, 'margin', after);
    this.size = resolve(axis === HORIZONTAL ? props.width : props.height, parentSize);
    this.min = Math.max(this.insets, resolve(props[`min${name}`], parentSize) ?? 0);
    this.max = resolve(props[`max${name}`], parentSize) ?? Infinity;
  }

  bound(size: number): number {
    return clamp(size, this.min, this.max);
  }

  /** Returns the room that is left inside the insets, once `size` has been bounded. */
  innerSize(size: number): number {
    return this.bound(size) - this.insets;
  }

  /**
   * Returns the space available to the node within its parent's `room`. That is exactly the node's own size if it has
   * one. Otherwise it is `room` less the margins: exactly if the node `stretches`, or else as an upper limit.
   */
  availableSpace(room: number, stretches: boolean): AvailableSpace {
    const exact = this.size !== undefined || (stretches && room < Infinity);
    return { size: Math.min(this.size ?? room - this.margins, this.max), exact };
  }
}

/** A child of a flex container, with the state that is needed while the container is being laid out. */
export class FlexItem {
  readonly props: BoxProps;
  readonly constraints: Pair<AxisConstraints>;
  readonly alignment: NonNullable<BoxProps['alignItems']>;
  basis = 0;

  constructor(
    readonly node: UiNode,
    parent: BoxProps,
    readonly room: Pair,
  ) {
    this.props = node.type === 'box' ? node.props : {};
    this.constraints = [
      new AxisConstraints(this.props, HORIZONTAL, room[HORIZONTAL]),
      new AxisConstraints(this.props, VERTICAL, room[VERTICAL]),
    ];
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
