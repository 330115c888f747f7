import {
  aFunction,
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
} from '../../base/checks.js';
import { calling } from '../../base/failure.js';
import { type Drawn, drawFrame, drawNode } from '../../layout/draw.js';
import {
  ARIA_STATES,
  type Area,
  type BoxBorder,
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
import { speak } from '../../layout/speak.js';
import {
  aColor,
  aGlyph,
  aLength,
  aSpacing,
  checkedConfig,
  LARGEST_WIDTH,
  STYLE_CHECKS,
} from '../../options/check-config.js';
import { COLOR_CHOICES, type TableConfig } from '../../options/config.js';
import { ASSUMED_WIDTH } from '../../options/settings.js';
import { isArrowTable } from '../../read/objects/object-reader.js';
import type { OutputStream } from '../../screen/terminal.js';
import { type ColorChoice, colorDepth } from '../../text/color.js';
import { makeSafe } from '../../text/safe.js';
import { linesOf } from '../../text/wrap.js';
import type { Row } from '../../value/js-values.js';
import { hostOf, type Rows, THROWING, tableText } from '../run.js';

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
const accessible = {
  'aria-label': aText,
  'aria-hidden': aSwitch,
  'aria-role': oneOfThese(ROLES),
  'aria-state': anObjectWith(eachOf(ARIA_STATES, aSwitch)),
};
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
  position: oneOfThese(['relative', 'absolute']),
  ...eachOf(
    ['top', 'right', 'bottom', 'left'],
    byKind({ number: aWholeNumber(-LARGEST_WIDTH, LARGEST_WIDTH), string: aLength }),
  ),
});
const aNode = check(
  'text, or a node from text, box, spacer or table',
  (value) => isObject(value) && (value.type === 'box' || value.type === 'leaf'),
);

function withSafeLabel<Props extends TextProps | BoxProps>(props: Props): Props {
  const label = props['aria-label'];
  return { ...props, 'aria-label': label && makeSafe(label) };
}

const safe = (given: string, newlines = true): string => makeSafe(given, { escapes: 'keep', newlines });

function partsOf(content: Child): (string | LeafNode)[] {
  if (typeof content === 'string' || typeof content === 'number') return [safe(`${content}`)];
  if (Array.isArray(content))
    return content.flatMap((part) =>
      part === null || part === undefined || typeof part === 'boolean' ? [] : partsOf(part),
    );
  check('text or a number, or a list of those and of text nodes', (value) => isObject(value) && 'inline' in value)(
    content,
    'content',
  );
  return [content as LeafNode];
}

/** Text keeps its own colour codes and links. Any other control character becomes a stand-in. A list of texts wraps as one. */
export function text(content: string | number | UiNode | readonly Child[], props: TextProps = {}): UiNode {
  checkText(props, '');
  return textNode(partsOf(content), withSafeLabel(props));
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

/** A box whose content is made for its size. Unless it has a width or height, it takes the spare room. */
export function sized(content: (area: Area) => Child, props: BoxProps = {}): UiNode {
  aFunction(content, 'content');
  checkBox(props, '');
  return sizedNode(
    (area) =>
      nodesOf(
        calling(
          () => 'the content of a sized box',
          () => content(area),
        ),
      ),
    withSafeLabel(props),
  );
}

/** The children, with each of their lines changed once they are wrapped. */
export function transform(change: (line: string, index: number) => string, ...children: Child[]): UiNode {
  aFunction(change, 'change');
  const inner = boxNode({ flexDirection: 'column', alignItems: 'flex-start' }, ...nodesOf(children));
  return leafNode((width, context) =>
    (context.screenReader ? speak(inner).split('\n') : drawNode(inner, width, context)).map((line, index) =>
      safe(
        calling(
          () => `the transform, at line ${index + 1},`,
          () => `${change(line, index)}`,
        ),
        false,
      ),
    ),
  );
}

/** The terminal's own cursor rests here. It takes no room. */
export function cursor(): UiNode {
  return cursorNode();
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
      const host = { ...hostOf(THROWING), columns: width };
      const text = tableText(held, own, host, { depth: config.color === 'never' ? 0 : depth });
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

/** The frame of a tree, for `output`. With `fills` the tree is in a box of the terminal's height. */
export function frameOfTree(
  tree: Child,
  { columns, rows, fills }: { columns: number; rows?: number; fills?: boolean },
  { color = 'auto', screenReader }: DrawOptions,
  output?: OutputStream,
): Drawn {
  const { env, isTerminal } = hostOf(THROWING, output);
  const root = boxNode({ flexDirection: 'column', height: fills ? rows : undefined }, ...nodesOf(tree));
  if (screenReader ?? env.TTABLE_SCREEN_READER === '1') return { lines: speak(root).split('\n') };
  return drawFrame(root, columns, { depth: colorDepth(color, isTerminal, env), rows });
}

/** The tree as text, with no final newline. `columns` is 80 by default. */
export function renderToString(node: Child, options: DrawOptions & { columns?: number } = {}): string {
  anObjectWith({ ...DRAW_CHECKS, columns: aWholeNumber(1, LARGEST_WIDTH) })(options, '');
  return frameOfTree(node, { columns: options.columns ?? ASSUMED_WIDTH }, options).lines.join('\n');
}
