// The tree that user interfaces are built from: flexbox containers (BoxNode) with text or other content (LeafNode).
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

/** The characters that draw a box's border. */
export type BoxBorder = Record<
  'topLeft' | 'top' | 'topRight' | 'right' | 'bottomRight' | 'bottom' | 'bottomLeft' | 'left',
  string
>;
export type BoxBorderName =
  'single' | 'double' | 'round' | 'bold' | 'singleDouble' | 'doubleSingle' | 'classic' | 'arrow';

/** The glyphs of the `arrow` border style. */
export const ARROWS: BoxBorder = {
  topLeft: '↘',
  top: '↓',
  topRight: '↙',
  right: '←',
  bottomRight: '↖',
  bottom: '↑',
  bottomLeft: '↗',
  left: '→',
};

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
  /** The text that a screen reader gets instead of the node's content. */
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

/** The layout and style of a box. The properties have the same names and meanings as on Ink's `<Box>`. */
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
  /**
   * An absolute box takes up no space in its parent. It is placed by `top`, `right`, `bottom` and `left`, measured from
   * inside the parent's border. Without those, it goes where it would as the parent's only child.
   */
  position?: 'relative' | 'absolute';
  top?: Length;
  right?: Length;
  bottom?: Length;
  left?: Length;
}

/** A size in terminal cells. */
export interface Area {
  width: number;
  height: number;
}

export interface BoxNode {
  readonly type: 'box';
  readonly props: BoxProps;
  readonly children: readonly UiNode[];
  /** Creates the box's children once its inner size is known. May be called several times, with different sizes. */
  readonly content?: (area: Area, context: DrawContext) => readonly UiNode[];
  /** Called when the box is drawn, with its size inside the border. */
  readonly onDrawn?: (area: Area) => void;
  /** True if the terminal's cursor should be placed at this box's top left corner. */
  readonly isCursor?: boolean;
}

/** Content that renders itself to fit a given width, such as text, a table or a list. */
export interface LeafNode {
  readonly type: 'leaf';
  readonly props: Style & Accessible;
  /** Renders the content as terminal-safe lines for a width in cells. The width may be Infinity. */
  readonly lines: (width: number, context: DrawContext) => readonly string[];
  /**
   * Set only on text nodes, which can be nested in other text. Returns the whole text, unwrapped, with the styles of
   * its nested parts applied.
   */
  readonly inline?: (depth: ColorDepth) => string;
}

export interface DrawContext {
  depth: ColorDepth;
  screenReader?: boolean;
  /** The terminal's height, in rows. */
  rows?: number;
}

/** The size passed to a box's `content` callback when nothing limits the box. */
export const ASSUMED_AREA: Area = { width: 80, height: 24 };

export type UiNode = BoxNode | LeafNode;

const CUT_SIDES: Partial<Record<TextWrap, CutSide>> = { 'truncate-start': 'start', 'truncate-middle': 'middle' };

export function cutSide(overflow: TextWrap): CutSide {
  return CUT_SIDES[overflow] ?? 'end';
}

export function leafNode(lines: LeafNode['lines'], props: LeafNode['props'] = {}): LeafNode {
  return { type: 'leaf', props, lines };
}

/**
 * Creates a text node from a terminal-safe string, or from a list of strings and text nodes that wrap together as one
 * text.
 */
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

/**
 * Creates a box whose children depend on its size. Unless `props` gives a width or height, it grows to fill the free
 * space.
 */
export function sizedNode(
  content: NonNullable<BoxNode['content']>,
  props: BoxProps = {},
  onDrawn?: BoxNode['onDrawn'],
): BoxNode {
  const hasSize = (props.width ?? props.height) !== undefined;
  const defaults: BoxProps = {
    flexDirection: 'column',
    overflow: 'hidden',
    ...(!hasSize && { flexGrow: 1, flexBasis: 0 }),
  };
  return { type: 'box', props: { ...defaults, ...props }, children: [], content, onDrawn };
}

export function cursorNode(props: BoxProps = {}): BoxNode {
  return { type: 'box', props, children: [], isCursor: true };
}

/** Creates a node from terminal-safe lines. A line that is too wide is truncated, not wrapped. */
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

/** Returns the thickness of the border on one side: 1 or 0. */
export function borderWidthOf(props: BoxProps, side: Side): number {
  return props.borderStyle && props[`border${side}`] !== false ? 1 : 0;
}
