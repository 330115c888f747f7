// The functions with which ttable/ui's users build a tree. They validate their arguments and make text safe, then
// create the nodes of lib/layout.
import {
  aBoolean,
  aFunction,
  aNonNegativeNumber,
  anObjectWith,
  aString,
  aWholeNumber,
  byKind,
  type Check,
  check,
  isObject,
  oneOfThese,
  withRequired,
} from '../../base/checks.js';
import { callUserCode } from '../../base/failure.js';
import { type Drawn, drawFrame, drawNode } from '../../layout/draw.js';
import {
  ARIA_STATES,
  ARROWS,
  type Area,
  type BoxProps,
  boxNode,
  CROSS_ALIGNMENTS,
  cursorNode,
  FLEX_DIRECTIONS,
  FLEX_WRAPS,
  JUSTIFICATIONS,
  type LeafNode,
  leafNode,
  ROLES,
  SIDES,
  sizedNode,
  TEXT_WRAPS,
  type TextProps,
  textNode,
  type UiNode,
} from '../../layout/nodes.js';
import { screenReaderText } from '../../layout/screen-reader.js';
import { aGlyph, aLength, aSpacing, checkedConfig, MAX_WIDTH_CELLS } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import { isArrowTable } from '../../read/objects/object-reader.js';
import type { OutputStream } from '../../screen/terminal.js';
import { aColor, STYLE_CHECKS } from '../../table/style/check-style.js';
import { COLOR_CHOICES } from '../../table/table-options.js';
import { ASSUMED_WIDTH } from '../../table/table-settings.js';
import { type ColorChoice, colorDepth } from '../../text/color.js';
import { makeSafe } from '../../text/safe.js';
import { linesOf } from '../../text/wrap.js';
import type { Row } from '../../value/js-values.js';
import { hostOf, type Rows, THROWING_REPORTER, tableText } from '../run.js';

/**
 * The content of a box. Strings and numbers become text. Booleans, null and undefined draw nothing, so `busy &&
 * text('…')` works.
 */
export type Child = UiNode | string | number | boolean | null | undefined | readonly Child[];

export interface DrawOptions {
  /** When to use colour. The default, `auto`, depends on whether the output is a terminal. */
  color?: ColorChoice;
  /** True to produce plain text in reading order. Default: true if `TTABLE_SCREEN_READER` is 1. */
  screenReader?: boolean;
}

export const DRAW_CHECKS: Record<keyof DrawOptions, Check> = {
  color: oneOfThese(COLOR_CHOICES),
  screenReader: aBoolean,
};

const BORDER_PARTS = Object.keys(ARROWS);
const ARIA_CHECKS = {
  'aria-label': aString,
  'aria-hidden': aBoolean,
  'aria-role': oneOfThese(ROLES),
  'aria-state': anObjectWith(eachOf(ARIA_STATES, aBoolean)),
};
const anOverflow = oneOfThese(['visible', 'hidden']);
const anOffset = aWholeNumber(-MAX_WIDTH_CELLS, MAX_WIDTH_CELLS);
const spacingNames = (kind: string): string[] => ['', 'X', 'Y', ...SIDES].map((side) => kind + side);

function eachOf(names: readonly string[], each: Check): Record<string, Check> {
  return Object.fromEntries(names.map((name) => [name, each]));
}

const checkText = anObjectWith<TextProps>({ ...STYLE_CHECKS, ...ARIA_CHECKS, wrap: oneOfThese(TEXT_WRAPS) });
const checkBox = anObjectWith<Record<string, unknown>>({
  ...ARIA_CHECKS,
  ...eachOf([...spacingNames('padding'), 'gap', 'columnGap', 'rowGap'], aSpacing),
  ...eachOf(spacingNames('margin'), anOffset),
  ...eachOf(['flexBasis', 'width', 'height', 'minWidth', 'minHeight', 'maxWidth', 'maxHeight'], aLength),
  ...eachOf(
    [...SIDES.map((side) => `border${side}`), ...['', ...SIDES].map((side) => `border${side}DimColor`)],
    aBoolean,
  ),
  ...eachOf(['', ...SIDES].map((side) => `border${side}Color`).concat('backgroundColor'), aColor),
  ...eachOf(['flexGrow', 'flexShrink'], aNonNegativeNumber),
  ...eachOf(['overflow', 'overflowX', 'overflowY'], anOverflow),
  flexDirection: oneOfThese(FLEX_DIRECTIONS),
  flexWrap: oneOfThese(FLEX_WRAPS),
  justifyContent: oneOfThese(JUSTIFICATIONS),
  alignItems: oneOfThese(CROSS_ALIGNMENTS),
  alignSelf: oneOfThese([...CROSS_ALIGNMENTS, 'auto']),
  borderStyle: byKind({
    string: oneOfThese(['single', 'double', 'round', 'bold', 'singleDouble', 'doubleSingle', 'classic', 'arrow']),
    object: withRequired(BORDER_PARTS, anObjectWith(eachOf(BORDER_PARTS, aGlyph))),
  }),
  display: oneOfThese(['flex', 'none']),
  position: oneOfThese(['relative', 'absolute']),
  ...eachOf(['top', 'right', 'bottom', 'left'], byKind({ number: anOffset, string: aLength })),
});
const aNode = check(
  'text, or a node from text, box, spacer or table',
  (value) => isObject(value) && (value.type === 'box' || value.type === 'leaf'),
);

const aTextNode = check(
  'text or a number, or a list of those and of text nodes',
  (value) => isObject(value) && 'inline' in value,
);

function withSafeLabel<Props extends TextProps | BoxProps>(props: Props): Props {
  const label = props['aria-label'];
  return { ...props, 'aria-label': label && makeSafe(label) };
}

const safe = (given: string, newlines = true): string => makeSafe(given, { escapes: 'keep', newlines });

const drawsNothing = (child: Child): child is null | undefined | boolean =>
  child === null || child === undefined || typeof child === 'boolean';

function partsOf(content: Child): (string | LeafNode)[] {
  if (typeof content === 'string' || typeof content === 'number') return [safe(`${content}`)];
  if (Array.isArray(content)) return content.flatMap((part) => (drawsNothing(part) ? [] : partsOf(part)));
  aTextNode(content, 'content');
  return [content as LeafNode];
}

/**
 * Creates a text node. Colour codes and links in the text are kept, and other control characters are replaced with
 * visible placeholders. An array of texts is wrapped as one paragraph.
 */
export function text(content: string | number | UiNode | readonly Child[], props: TextProps = {}): UiNode {
  checkText(props, '');
  return textNode(partsOf(content), withSafeLabel(props));
}

function nodesOf(child: Child): UiNode[] {
  if (drawsNothing(child)) return [];
  if (typeof child !== 'object') return [text(child)];
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  aNode(child, 'children');
  return [child as UiNode];
}

export function box(props: BoxProps = {}, ...children: Child[]): UiNode {
  checkBox(props, '');
  return { type: 'box', props: withSafeLabel(props), children: nodesOf(children) };
}

/**
 * Creates a box whose content is a function of its size. Unless given a width or height, the box fills the spare space.
 */
export function sized(content: (area: Area) => Child, props: BoxProps = {}): UiNode {
  aFunction(content, 'content');
  checkBox(props, '');
  const where = (): string => 'the content of a sized box';
  return sizedNode((area) => nodesOf(callUserCode(where, () => content(area))), withSafeLabel(props));
}

/** Lays out and wraps the children, then passes each resulting line through `change`. */
export function transform(change: (line: string, index: number) => string, ...children: Child[]): UiNode {
  aFunction(change, 'change');
  const inner = boxNode({ flexDirection: 'column', alignItems: 'flex-start' }, ...nodesOf(children));
  const changed = (line: string, index: number): string => {
    const where = (): string => `the transform, at line ${index + 1},`;
    const result = callUserCode(where, () => `${change(line, index)}`);
    return safe(result, false);
  };
  return leafNode((width, context) =>
    (context.screenReader ? screenReaderText(inner).split('\n') : drawNode(inner, width, context)).map(changed),
  );
}

/** Marks the position of the terminal's cursor. The node takes up no space. */
export function cursor(): UiNode {
  return cursorNode();
}

/** Creates an empty box that fills the spare space. */
export function spacer(): UiNode {
  return boxNode({ flexGrow: 1 });
}

/** Creates a table that fits the width of its box. */
export function table<T = Row>(rows: Rows<T>, options: TableConfig<NoInfer<T>> = {}): UiNode {
  const config = checkedConfig(options);
  const held = isArrowTable(rows) ? rows : [...rows];
  let last: { key: string; lines: string[] } | undefined;
  return leafNode((width, { depth, screenReader }) => {
    const key = `${width} ${depth} ${screenReader}`;
    if (last?.key !== key) {
      const boxConfig = { ...config, maxWidth: limitWithin(width, config.maxWidth), screenReader };
      const host = { ...hostOf(THROWING_REPORTER), columns: width };
      const text = tableText(held, boxConfig, host, { depth: config.color === 'never' ? 0 : depth });
      last = { key, lines: linesOf(text) };
    }
    return last.lines;
  });
}

/**
 * Returns the table's `maxWidth`, capped at the box's `width`. A percentage is returned as it is, and is relative to
 * the box.
 */
function limitWithin(width: number, maxWidth: TableConfig['maxWidth']): TableConfig['maxWidth'] {
  if (maxWidth === undefined || maxWidth === 'none') return width;
  return typeof maxWidth === 'number' ? Math.min(width, maxWidth) : maxWidth;
}

/**
 * Draws a tree as a frame, with the colours that `output` supports. If `fills` is true, the root box is `rows`
 * tall.
 */
export function frameOfTree(
  tree: Child,
  { columns, rows, fills }: { columns: number; rows?: number; fills?: boolean },
  { color = 'auto', screenReader }: DrawOptions,
  output?: OutputStream,
): Drawn {
  const { env, isTerminal } = hostOf(THROWING_REPORTER, output);
  const root = boxNode({ flexDirection: 'column', height: fills ? rows : undefined }, ...nodesOf(tree));
  if (screenReader ?? env.TTABLE_SCREEN_READER === '1') return { lines: screenReaderText(root).split('\n') };
  return drawFrame(root, columns, { depth: colorDepth(color, isTerminal, env), rows });
}

/** Returns the tree as text, with no final newline. `columns` is 80 by default. */
export function renderToString(node: Child, options: DrawOptions & { columns?: number } = {}): string {
  anObjectWith({ ...DRAW_CHECKS, columns: aWholeNumber(1, MAX_WIDTH_CELLS) })(options, '');
  return frameOfTree(node, { columns: options.columns ?? ASSUMED_WIDTH }, options).lines.join('\n');
}
