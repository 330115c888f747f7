import type { ColorDepth } from '../text/color.js';
import { type CutSide, cut, truncate } from '../text/cut.js';
import { sealLines } from '../text/escapes.js';
import { type Style, styled } from '../text/style.js';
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

// biome-ignore format: a table
export const ROLES = [
  'button', 'checkbox', 'combobox', 'list', 'listbox', 'listitem', 'menu', 'menuitem', 'option', 'progressbar', 'radio', 'radiogroup',
  'tab', 'tablist', 'table', 'textbox', 'timer', 'toolbar',
] as const;
// biome-ignore format: a table
export const ARIA_STATES = [
  'busy', 'checked', 'disabled', 'expanded', 'multiline', 'multiselectable', 'readonly', 'required', 'selected',
] as const;

export interface Accessible {
  /** What a screen reader gets in place of the content. */
  'aria-label'?: string;
  'aria-hidden'?: boolean;
  'aria-role'?: (typeof ROLES)[number];
  'aria-state'?: Partial<Record<(typeof ARIA_STATES)[number], boolean>>;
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
  /** An absolute box takes no room. It lies these distances inside its parent's border, or else where an only child would. */
  position?: 'relative' | 'absolute';
  top?: Length;
  right?: Length;
  bottom?: Length;
  left?: Length;
}

/** In cells. */
export interface Area {
  width: number;
  height: number;
}

export interface BoxNode {
  readonly type: 'box';
  readonly props: BoxProps;
  readonly children: readonly UiNode[];
  /** Makes its children, once it is known how much room there is inside it. It may be asked about several sizes. */
  readonly content?: (area: Area, context: DrawContext) => readonly UiNode[];
  /** Is told the room inside it, as it is drawn. */
  readonly onDrawn?: (area: Area) => void;
  /** The terminal's cursor goes to its corner. */
  readonly isCursor?: boolean;
}

/** Content that suits itself to a width: text, a table, a list. */
export interface LeafNode {
  readonly type: 'leaf';
  readonly props: Style & Accessible;
  /** Its safe lines in that many cells, which may be Infinity. */
  readonly lines: (width: number, context: DrawContext) => readonly string[];
  /** For text, which can stand inside other text: all of it, with the styles of its parts. */
  readonly inline?: (depth: ColorDepth) => string;
}

export interface DrawContext {
  depth: ColorDepth;
  screenReader?: boolean;
  /** The terminal's height. */
  rows?: number;
}

/** What a node is told where nothing limits it. */
export const ASSUMED_AREA: Area = { width: 80, height: 24 };

export type UiNode = BoxNode | LeafNode;

const CUT_SIDES: Partial<Record<TextWrap, CutSide>> = { 'truncate-start': 'start', 'truncate-middle': 'middle' };

export function cutSide(overflow: TextWrap): CutSide {
  return CUT_SIDES[overflow] ?? 'end';
}

export function leafNode(lines: LeafNode['lines'], props: LeafNode['props'] = {}): LeafNode {
  return { type: 'leaf', props, lines };
}

/** Safe text, or texts that are to wrap as one. */
export function textNode(content: string | readonly (string | LeafNode)[], props: TextProps = {}): LeafNode {
  const { wrap: overflow = 'wrap' } = props;
  const inline = (depth: ColorDepth): string =>
    [content]
      .flat()
      .map((part) => (typeof part === 'string' ? part : styled(part.inline?.(depth) ?? '', part.props, depth)))
      .join('');
  const lines = (width: number, { depth }: DrawContext): string[] => {
    const text = inline(depth);
    if (text === '') return [];
    return overflow === 'wrap'
      ? wrap(text, width, false)
      : sealLines(text.split('\n')).map((line) => truncate(line, width, cutSide(overflow)));
  };
  return { type: 'leaf', props, lines, inline };
}

/** A box that is told its size. Unless its props say otherwise, it takes the spare room. */
export function sizedNode(
  content: NonNullable<BoxNode['content']>,
  props: BoxProps = {},
  onDrawn?: BoxNode['onDrawn'],
): BoxNode {
  const isSet = (props.width ?? props.height) !== undefined;
  const usual: BoxProps = { flexDirection: 'column', overflow: 'hidden', ...(!isSet && { flexGrow: 1, flexBasis: 0 }) };
  return { type: 'box', props: { ...usual, ...props }, children: [], content, onDrawn };
}

export function cursorNode(props: BoxProps = {}): BoxNode {
  return { type: 'box', props, children: [], isCursor: true };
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
