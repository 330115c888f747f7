/** The characters that draw a table's borders. Each must be one cell wide. */
export interface BorderGlyphs {
  horizontal: string;
  vertical: string;
  topLeft: string;
  topRight: string;
  bottomLeft: string;
  bottomRight: string;
  headerLeft: string;
  headerRight: string;
  topSeparator: string;
  middleSeparator: string;
  bottomSeparator: string;
  cellSeparator: string;
}

/**
 * Parses four space-separated groups of glyphs: the top line, a row, the line below the header, and the bottom line.
 */
function glyphs(picture: string): BorderGlyphs {
  const [top, row, middle, bottom] = picture.split(' ');
  return {
    topLeft: top[0],
    horizontal: top[1],
    topSeparator: top[2],
    topRight: top[3],
    vertical: row[0],
    cellSeparator: row[1],
    headerLeft: middle[0],
    middleSeparator: middle[1],
    headerRight: middle[2],
    bottomLeft: bottom[0],
    bottomSeparator: bottom[1],
    bottomRight: bottom[2],
  };
}

export const BOXES = {
  single: glyphs('┌─┬┐ ││ ├┼┤ └┴┘'),
  double: glyphs('╔═╦╗ ║║ ╠╬╣ ╚╩╝'),
  round: glyphs('╭─┬╮ ││ ├┼┤ ╰┴╯'),
  bold: glyphs('┏━┳┓ ┃┃ ┣╋┫ ┗┻┛'),
  'single-double': glyphs('╓─╥╖ ║║ ╟╫╢ ╙╨╜'),
  'double-single': glyphs('╒═╤╕ ││ ╞╪╡ ╘╧╛'),
  classic: glyphs('+-++ || +++ +++'),
};
export type BoxName = keyof typeof BOXES;

/**
 * The lines of each border style, drawn with the glyphs of `BOXES.single`. Each string has four characters: the left
 * edge, the fill, the column separator and the right edge. An empty string means that the line is not drawn.
 */
// biome-ignore format: the lines are a table
const BORDER_TEMPLATES = {
  //                              top     header  below   row     between bottom  above the footer
  'vertical-with-outline':       ['┌─┬┐', '│ ││', '├─┼┤', '│ ││', '',     '└─┴┘', '├─┴┤'],
  all:                           ['┌─┬┐', '│ ││', '├─┼┤', '│ ││', '├─┼┤', '└─┴┘', '├─┴┤'],
  'headers-only':                ['┌──┐', '│  │', '└──┘', '    ', '',     '',     ' ── '],
  'headers-only-with-outline':   ['┌──┐', '│  │', '├──┤', '│  │', '',     '└──┘', '├──┤'],
  'headers-only-with-underline': ['',     '    ', ' ── ', '    ', '',     '',     ' ── '],
  horizontal:                    ['',     '    ', '────', '    ', '────', '────', '────'],
  'horizontal-with-outline':     ['┌──┐', '│  │', '├──┤', '│  │', '├──┤', '└──┘', '├──┤'],
  none:                          ['',     '    ', '',     '    ', '',     '',     ''],
  outline:                       ['┌──┐', '│  │', '',     '│  │', '',     '└──┘', '├──┤'],
  vertical:                      ['',     '│ ││', '',     '│ ││', '',     '',     '├─┴┤'],
  'vertical-rows-with-outline':  ['┌──┐', '│  │', '├─┬┤', '│ ││', '',     '└─┴┘', '├─┴┤'],
};
export type BorderName = keyof typeof BORDER_TEMPLATES;
export const BORDER_NAMES = Object.keys(BORDER_TEMPLATES) as BorderName[];

export interface BorderLine {
  left: string;
  fill: string;
  cross: string;
  right: string;
}

export interface Border {
  top?: BorderLine;
  /** Replaces `top` when the table has no header. */
  topOfRows?: BorderLine;
  header: BorderLine;
  belowHeader?: BorderLine;
  row: BorderLine;
  betweenRows?: BorderLine;
  /** Separates records when each row is laid out vertically, as a record. */
  betweenRecords: BorderLine;
  bottom?: BorderLine;
  aboveFooter?: BorderLine;
  belowFooter?: BorderLine;
}

export function makeBorder(name: BorderName, box: BorderGlyphs): Border {
  const roles = Object.keys(BOXES.single) as (keyof BorderGlyphs)[];
  const line = (picture: string): BorderLine => {
    const [left, fill, cross, right] = [...picture].map((glyph, place) => {
      const role = glyph === '│' && place === 2 ? 'cellSeparator' : roles.find((key) => BOXES.single[key] === glyph);
      return role ? box[role] : glyph;
    });
    return { left, fill, cross, right };
  };
  const rule = (picture: string): BorderLine | undefined => (picture ? line(picture) : undefined);
  const [top, header, belowHeader, row, between, bottom, aboveFooter] = BORDER_TEMPLATES[name];
  return {
    top: rule(top),
    topOfRows: rule(bottom.replace('└', '┌').replace('┴', '┬').replace('┘', '┐')),
    header: line(header),
    belowHeader: rule(belowHeader),
    row: line(row),
    betweenRows: rule(between),
    betweenRecords: line(aboveFooter.replace('┴', '┼') || '    '),
    bottom: rule(bottom),
    aboveFooter: rule(aboveFooter),
    belowFooter: rule(bottom.replace('┴', '─')),
  };
}

/** Draws a horizontal rule across columns of the given widths. The widths include the cells' padding. */
export function drawRule({ left, fill, cross, right }: BorderLine, widths: readonly number[]): string {
  return left + widths.map((width) => fill.repeat(width)).join(cross) + right;
}
