// Renders a tree of UI nodes as lines of text. nodes.ts defines the tree, flex.ts and flex-item.ts compute each node's
// position and size by the flexbox rules, and this file draws the result. Tables also use borders.ts, for border
// glyphs, and share.ts, for dividing up a width.
import { pad, sliceCells } from '../text/cut.js';
import { stripEscapes } from '../text/escapes.js';
import { type Style, styled } from '../text/style.js';
import { displayWidth } from '../text/width.js';
import { BOXES, type BoxName } from './borders.js';
import { Layouter, type NodeLayout } from './flex.js';
import type { Pair } from './flex-item.js';
import {
  ARROWS,
  type BoxBorder,
  type BoxProps,
  borderWidthOf,
  boxNode,
  type DrawContext,
  SIDES,
  type Side,
  type UiNode,
} from './nodes.js';
import { clamp, floorCells } from './share.js';

const TOLERANCE = 1e-4;

interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

function glyphsOf(style: NonNullable<BoxProps['borderStyle']>): BoxBorder {
  if (typeof style !== 'string') return style;
  if (style === 'arrow') return ARROWS;
  const { horizontal, vertical, ...corners } =
    BOXES[style.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`) as BoxName];
  return { ...corners, top: horizontal, bottom: horizontal, left: vertical, right: vertical };
}

/** The lines being drawn. Text that is drawn later overwrites what is already there. */
class Canvas {
  readonly lines: string[];
  private readonly widths: number[];

  constructor(height: number) {
    this.lines = new Array<string>(height).fill('');
    this.widths = new Array<number>(height).fill(0);
  }

  put(x: number, y: number, fullText: string, clip: Rect): void {
    if (y < Math.max(0, clip.top) || y >= Math.min(this.lines.length, clip.bottom)) return;
    const fullWidth = displayWidth(fullText);
    const [left, right] = [Math.max(x, clip.left, 0), Math.min(x + fullWidth, clip.right)];
    if (left >= right) return;
    const text = right - left === fullWidth ? fullText : sliceExactly(fullText, left - x, right - x);
    const [line, width] = [this.lines[y], this.widths[y]];
    const before = left >= width ? line + ' '.repeat(left - width) : sliceExactly(line, 0, left);
    this.lines[y] = before + text + (right < width ? sliceExactly(line, right, width) : '');
    this.widths[y] = Math.max(width, right);
  }
}

/**
 * Returns the part of a line between cells `from` and `to`, exactly that wide. A wide character that crosses either
 * edge is replaced by a space.
 */
function sliceExactly(line: string, from: number, to: number): string {
  const slice = sliceCells(line, from, to);
  const split = from > 0 && displayWidth(sliceCells(line, 0, from)) < from;
  return pad(split ? ` ${slice}` : slice, to - from);
}

class Drawer {
  cursor: Drawn['cursor'];

  constructor(
    private readonly canvas: Canvas,
    private readonly context: DrawContext,
  ) {}

  /**
   * Draws a node and its children. `exact` is the node's fractional [x, y] position from the layout, and `cell` is that
   * position rounded to terminal cells.
   */
  draw({ node, size, children }: NodeLayout, exact: Pair, cell: Pair, clip: Rect, background?: string): void {
    const [width, height] = size.map((length, axis) =>
      node.type === 'leaf'
        ? floorCells(length)
        : Math.round(exact[axis] + length + TOLERANCE) - Math.round(exact[axis] + TOLERANCE),
    );
    const rect = { left: cell[0], top: cell[1], right: cell[0] + width, bottom: cell[1] + height };
    if (node.type === 'leaf') {
      const style = { backgroundColor: background, ...node.props };
      for (const [row, line] of node.lines(Math.max(1, width), this.context).entries())
        this.write(rect.left, rect.top + row, line, style, clip);
      return;
    }
    const { props } = node;
    const [top, right, bottom, left] = SIDES.map((side) => borderWidthOf(props, side));
    const inside = {
      left: rect.left + left,
      top: rect.top + top,
      right: rect.right - right,
      bottom: rect.bottom - bottom,
    };
    node.onDrawn?.({ width: inside.right - inside.left, height: inside.bottom - inside.top });
    const isInView =
      rect.top >= clip.top && rect.top < clip.bottom && rect.left >= clip.left && rect.left <= clip.right;
    if (node.isCursor && isInView) this.cursor = { row: rect.top, column: rect.left };
    const isOpaque = props.backgroundColor || (props.position === 'absolute' && props.borderStyle);
    const blank = ' '.repeat(Math.max(0, inside.right - inside.left));
    for (let y = inside.top; isOpaque && y < inside.bottom; y++)
      this.write(inside.left, y, blank, { backgroundColor: props.backgroundColor }, clip);
    this.drawBorder(props, rect, inside, clip);

    const innerClip = { ...clip };
    if ((props.overflowX ?? props.overflow) === 'hidden')
      Object.assign(innerClip, { left: Math.max(clip.left, inside.left), right: Math.min(clip.right, inside.right) });
    if ((props.overflowY ?? props.overflow) === 'hidden')
      Object.assign(innerClip, { top: Math.max(clip.top, inside.top), bottom: Math.min(clip.bottom, inside.bottom) });
    for (const { at, layout } of children) {
      const round = layout.node.type === 'leaf' ? Math.floor : Math.round;
      const childCell = at.map((offset, axis) => cell[axis] + round(offset + TOLERANCE)) as Pair;
      const childExact: Pair = [exact[0] + at[0], exact[1] + at[1]];
      this.draw(layout, childExact, childCell, innerClip, props.backgroundColor ?? background);
    }
  }

  private write(x: number, y: number, text: string, style: Style, clip: Rect): void {
    const { depth } = this.context;
    this.canvas.put(x, y, depth === 0 ? stripEscapes(text) : styled(text, style, depth), clip);
  }

  private drawBorder(props: BoxProps, rect: Rect, inside: Rect, clip: Rect): void {
    if (!props.borderStyle) return;
    const glyphs = glyphsOf(props.borderStyle);
    const edge = (side: Side, x: number, y: number, text: string): void => {
      const style = {
        color: props[`border${side}Color`] ?? props.borderColor,
        dimColor: props[`border${side}DimColor`] ?? props.borderDimColor,
      };
      if (borderWidthOf(props, side)) this.write(x, y, text, style, clip);
    };
    const rule = (end: 'top' | 'bottom'): string =>
      glyphs[`${end}Left`].repeat(borderWidthOf(props, 'Left')) +
      glyphs[end].repeat(Math.max(0, inside.right - inside.left)) +
      glyphs[`${end}Right`].repeat(borderWidthOf(props, 'Right'));
    edge('Top', rect.left, rect.top, rule('top'));
    for (let y = inside.top; y < inside.bottom; y++) {
      edge('Left', rect.left, y, glyphs.left);
      edge('Right', inside.right, y, glyphs.right);
    }
    edge('Bottom', rect.left, inside.bottom, rule('bottom'));
  }
}

export interface Drawn {
  lines: string[];
  /** The position for the terminal's cursor: that of the last visible node with `isCursor`, if there is one. */
  cursor?: { row: number; column: number };
}

/** Lays out and draws a node tree. Returns lines of at most `columns` cells, and the cursor position. */
export function drawFrame(node: UiNode, columns: number, context: DrawContext): Drawn {
  const layout = new Layouter(context).layRoot(boxNode({ flexDirection: 'column' }, node), columns);
  const canvas = new Canvas(Math.round(layout.size[1]));
  const drawer = new Drawer(canvas, context);
  drawer.draw(layout, [0, 0], [0, 0], { left: 0, top: 0, right: columns, bottom: Infinity });
  const { cursor } = drawer;
  return {
    lines: canvas.lines.map((line) => line.trimEnd()),
    cursor: cursor && {
      row: clamp(cursor.row, 0, canvas.lines.length - 1),
      column: Math.min(cursor.column, columns - 1),
    },
  };
}

export function drawNode(node: UiNode, columns: number, context: DrawContext): string[] {
  return drawFrame(node, columns, context).lines;
}
