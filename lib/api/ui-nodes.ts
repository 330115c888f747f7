import {
  anObjectWith,
  aSwitch,
  aText,
  aWeight,
  aWholeNumber,
  byKind,
  type Check,
  check,
  isObject,
  oneOfThese,
  withRequired,
} from '../base/checks.js';
import { drawNode } from '../layout/draw.js';
import {
  type BoxBorder,
  type BoxProps,
  boxNode,
  CROSS_ALIGNMENTS,
  FLEX_DIRECTIONS,
  FLEX_WRAPS,
  JUSTIFICATIONS,
  leafNode,
  SIDES,
  TEXT_WRAPS,
  type TextProps,
  textNode,
  type UiNode,
} from '../layout/nodes.js';
import { speak } from '../layout/speak.js';
import {
  aColor,
  aGlyph,
  aLength,
  aSpacing,
  checkedConfig,
  LARGEST_WIDTH,
  STYLE_CHECKS,
} from '../options/check-config.js';
import { COLOR_CHOICES, type TableConfig } from '../options/config.js';
import { ASSUMED_WIDTH } from '../options/settings.js';
import { isArrowTable } from '../read/objects/object-reader.js';
import type { OutputStream } from '../screen/terminal.js';
import { type ColorChoice, colorDepth } from '../text/color.js';
import { makeSafe } from '../text/safe.js';
import { linesOf } from '../text/wrap.js';
import type { Row } from '../value/js-values.js';
import { type Rows, surroundingsOf, THROWING, tableText } from './run.js';

/** A string or number is text. Nothing is drawn for the rest, so that `busy && text('…')` works. */
export type Child = UiNode | string | number | boolean | null | undefined | readonly Child[];

export interface DrawOptions {
  /** Default: `auto`, by whether the output is a terminal. */
  color?: ColorChoice;
  /** Plain text in reading order. Default: whether `TTABLE_SCREEN_READER` is 1. */
  screenReader?: boolean;
}

export const DRAW_CHECKS: Record<keyof DrawOptions, Check> = {
  color: oneOfThese(COLOR_CHOICES),
  screenReader: aSwitch,
};

const BORDER_PARTS: (keyof BoxBorder)[] = [
  'topLeft',
  'top',
  'topRight',
  'right',
  'bottomRight',
  'bottom',
  'bottomLeft',
  'left',
];
const accessible = { 'aria-label': aText, 'aria-hidden': aSwitch };
const anOverflow = oneOfThese(['visible', 'hidden']);

function eachOf(names: readonly string[], each: Check): Record<string, Check> {
  return Object.fromEntries(names.map((name) => [name, each]));
}

const checkText = anObjectWith<TextProps>({ ...STYLE_CHECKS, ...accessible, wrap: oneOfThese(TEXT_WRAPS) });
const checkBox = anObjectWith<Record<string, unknown>>({
  ...accessible,
  ...eachOf(['', 'X', 'Y', ...SIDES].map((side) => `padding${side}`).concat('gap', 'columnGap', 'rowGap'), aSpacing),
  ...eachOf(
    ['', 'X', 'Y', ...SIDES].map((side) => `margin${side}`),
    aWholeNumber(-LARGEST_WIDTH, LARGEST_WIDTH),
  ),
  ...eachOf(['flexBasis', 'width', 'height', 'minWidth', 'minHeight', 'maxWidth', 'maxHeight'], aLength),
  ...eachOf(
    [...SIDES.map((side) => `border${side}`), ...['', ...SIDES].map((side) => `border${side}DimColor`)],
    aSwitch,
  ),
  ...eachOf(['', ...SIDES].map((side) => `border${side}Color`).concat('backgroundColor'), aColor),
  ...eachOf(['flexGrow', 'flexShrink'], aWeight),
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
});
const aNode = check(
  'text, or a node from text, box, spacer or table',
  (value) => isObject(value) && (value.type === 'box' || value.type === 'leaf'),
);

function withSafeLabel<Props extends TextProps | BoxProps>(props: Props): Props {
  const label = props['aria-label'];
  return { ...props, 'aria-label': label && makeSafe(label) };
}

/** Text keeps its own colour codes and links. Any other control character becomes a stand-in. */
export function text(content: string | number, props: TextProps = {}): UiNode {
  check('text or a number', (value) => typeof value === 'string' || typeof value === 'number')(content, 'content');
  checkText(props, '');
  return textNode(makeSafe(`${content}`, { escapes: 'keep', newlines: true }), withSafeLabel(props));
}

function nodesOf(child: Child): UiNode[] {
  if (child === null || child === undefined || typeof child === 'boolean') return [];
  if (typeof child !== 'object') return [text(child)];
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  aNode(child, 'children');
  return [child as UiNode];
}

export function box(props: BoxProps = {}, ...children: Child[]): UiNode {
  checkBox(props, '');
  return { type: 'box', props: withSafeLabel(props), children: nodesOf(children) };
}

/** A box that takes up the spare room. */
export function spacer(): UiNode {
  return boxNode({ flexGrow: 1 });
}

/** A table that fits its box. */
export function table<T = Row>(rows: Rows<T>, options: TableConfig<NoInfer<T>> = {}): UiNode {
  const config = checkedConfig(options);
  const held = isArrowTable(rows) ? rows : [...rows];
  let last: { key: string; lines: string[] } | undefined;
  return leafNode((width, { depth, screenReader }) => {
    const key = `${width} ${depth} ${screenReader}`;
    if (last?.key !== key) {
      const own = { ...config, maxWidth: limitWithin(width, config.maxWidth), screenReader };
      const surroundings = { ...surroundingsOf(THROWING), columns: width };
      const text = tableText(held, own, surroundings, { depth: config.color === 'never' ? 0 : depth });
      last = { key, lines: linesOf(text) };
    }
    return last.lines;
  });
}

/** A table's own limit, kept inside its box. A percentage is of the box. */
function limitWithin(width: number, own: TableConfig['maxWidth']): TableConfig['maxWidth'] {
  if (own === undefined || own === 'none') return width;
  return typeof own === 'number' ? Math.min(width, own) : own;
}

/** The lines of a tree, for `output`. */
export function linesOfTree(
  tree: Child,
  columns: number,
  { color = 'auto', screenReader }: DrawOptions,
  output?: OutputStream,
): string[] {
  const { env, isTerminal } = surroundingsOf(THROWING, output);
  const root = boxNode({ flexDirection: 'column' }, ...nodesOf(tree));
  if (screenReader ?? env.TTABLE_SCREEN_READER === '1') return speak(root).split('\n');
  return drawNode(root, columns, { depth: colorDepth(color, isTerminal, env) });
}

/** The tree as text, with no final newline. `columns` is 80 by default. */
export function renderToString(node: Child, options: DrawOptions & { columns?: number } = {}): string {
  anObjectWith({ ...DRAW_CHECKS, columns: aWholeNumber(1, LARGEST_WIDTH) })(options, '');
  return linesOfTree(node, options.columns ?? ASSUMED_WIDTH, options).join('\n');
}
