import type { ColorDepth } from '../text/color.js';
import { type CutSide, cut } from '../text/cut.js';
import type { Style } from '../text/style.js';
import { wrap } from '../text/wrap.js';
import type { Percentage } from './share.js';

export const TEXT_WRAPS = ['wrap', 'truncate', 'truncate-end', 'truncate-start', 'truncate-middle'] as const;
export const FLEX_DIRECTIONS = ['row', 'column', 'row-reverse', 'column-reverse'] as const;
export const FLEX_WRAPS = ['nowrap', 'wrap', 'wrap-reverse'] as const;
export const JUSTIFICATIONS = [
  'flex-start',
  'center',
  'flex-end',
  'space-between',
  'space-around',
  'space-evenly',
] as const;
export const CROSS_ALIGNMENTS = ['flex-start', 'center', 'flex-end', 'stretch'] as const;

export type TextWrap = (typeof TEXT_WRAPS)[number];
export type Length = number | Percentage;
export type Side = 'Top' | 'Right' | 'Bottom' | 'Left';
export const SIDES: readonly Side[] = ['Top', 'Right', 'Bottom', 'Left'];

/** The glyphs around a box. */
export type BoxBorder = Record<
  'topLeft' | 'top' | 'topRight' | 'right' | 'bottomRight' | 'bottom' | 'bottomLeft' | 'left',
  string
>;
export type BoxBorderName =
  'single' | 'double' | 'round' | 'bold' | 'singleDouble' | 'doubleSingle' | 'classic' | 'arrow';

export interface Accessible {
  /** What a screen reader gets in place of the content. */
  'aria-label'?: string;
  'aria-hidden'?: boolean;
}

export interface TextProps extends Style, Accessible {
  /** Default: `wrap`. */
  wrap?: TextWrap;
}

type Spacing = { [Key in `${'padding' | 'margin'}${'' | 'X' | 'Y' | Side}`]?: number };
type BorderSides = { [Key in `border${Side}` | `border${'' | Side}DimColor`]?: boolean } & {
  [Key in `border${'' | Side}Color`]?: string;
};

/** Ink's names and meanings. */
export interface BoxProps extends Spacing, BorderSides, Accessible {
  flexDirection?: (typeof FLEX_DIRECTIONS)[number];
  flexGrow?: number;
  flexShrink?: number;
  flexBasis?: Length;
  flexWrap?: (typeof FLEX_WRAPS)[number];
  width?: Length;
  height?: Length;
  minWidth?: Length;
  minHeight?: Length;
  maxWidth?: Length;
  maxHeight?: Length;
  gap?: number;
  columnGap?: number;
  rowGap?: number;
  justifyContent?: (typeof JUSTIFICATIONS)[number];
  alignItems?: (typeof CROSS_ALIGNMENTS)[number];
  alignSelf?: (typeof CROSS_ALIGNMENTS)[number] | 'auto';
  borderStyle?: BoxBorderName | BoxBorder;
  backgroundColor?: string;
  overflow?: 'visible' | 'hidden';
  overflowX?: 'visible' | 'hidden';
  overflowY?: 'visible' | 'hidden';
  display?: 'flex' | 'none';
}

export interface BoxNode {
  readonly type: 'box';
  readonly props: BoxProps;
  readonly children: readonly UiNode[];
}

/** Content that suits itself to a width: text, a table, a list. */
export interface LeafNode {
  readonly type: 'leaf';
  readonly props: Style & Accessible;
  /** Its safe lines in that many cells, which may be Infinity. */
  readonly lines: (width: number, context: DrawContext) => readonly string[];
}

export interface DrawContext {
  depth: ColorDepth;
  screenReader?: boolean;
}

export type UiNode = BoxNode | LeafNode;

const CUT_SIDES: Partial<Record<TextWrap, CutSide>> = { 'truncate-start': 'start', 'truncate-middle': 'middle' };

export function cutSide(overflow: TextWrap): CutSide {
  return CUT_SIDES[overflow] ?? 'end';
}

export function leafNode(lines: LeafNode['lines'], props: LeafNode['props'] = {}): LeafNode {
  return { type: 'leaf', props, lines };
}

export function textNode(safeText: string, props: TextProps = {}): LeafNode {
  const { wrap: overflow = 'wrap' } = props;
  return leafNode((width) => {
    if (safeText === '') return [];
    return overflow === 'wrap'
      ? wrap(safeText, width, false)
      : safeText.split('\n').map((line) => cut(line, width, cutSide(overflow)));
  }, props);
}

/** Safe lines, cut where they are too wide. */
export function linesNode(lines: readonly string[], style: Style = {}): LeafNode {
  return leafNode((width) => lines.map((line) => cut(line, width)), style);
}

export function boxNode(props: BoxProps, ...children: (UiNode | false | undefined)[]): BoxNode {
  return { type: 'box', props, children: children.filter((child) => typeof child === 'object') };
}

export function spacingOf(props: BoxProps, kind: 'padding' | 'margin', side: Side): number {
  return (
    props[`${kind}${side}`] ?? props[`${kind}${side === 'Top' || side === 'Bottom' ? 'Y' : 'X'}`] ?? props[kind] ?? 0
  );
}

export function borderOf(props: BoxProps, side: Side): number {
  return props.borderStyle && props[`border${side}`] !== false ? 1 : 0;
}
