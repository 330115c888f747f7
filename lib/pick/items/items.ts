// The interface between a menu and its items. line-items.ts implements it for lines of text and table-items.ts for
// records, and read-items.ts chooses between the two. A Feed (feed.ts) tracks the items while they are being read, and
// a Source (source.ts) swaps feeds on a reload. line-list.ts stores the text, and drain-lines.ts outputs it in bulk.
import type { Style } from '../../text/style.js';
import type { Matcher } from '../match/matcher.js';
import type { MatchedText } from '../match/tiebreak.js';
import type { LineList } from './line-list.js';

export const MATCH_STYLE: Style = { bold: true, underline: true };

/** How one item is to be drawn. */
export interface ItemDrawing {
  width: number;
  /** The item's position in the list of matches, from 0. */
  position: number;
  style: Style;
  matcher: Matcher;
}

/** The items that a menu offers. More are added as the input is read. */
export interface Items {
  /** The text to search, with one line for each item. */
  readonly haystack: LineList;
  /** True if each line of `haystack` consists of fields joined by `FIELD_SEPARATOR`. */
  readonly hasFields: boolean;
  /** Returns the index of the `haystack` field that holds the named column, if there is one. */
  fieldNamed?(name: string): number | undefined;
  /** The display width of the widest item. */
  widest(): number;
  /**
   * Returns the lines to draw above the items, between each pair, and below them, such as a table's header and rules.
   */
  surroundingLines(width: number): { above: string[]; between?: string; below: string[] };
  /** Draws an item as one terminal-safe line that is exactly `drawing.width` cells wide. */
  draw(index: number, drawing: ItemDrawing): string;
  /**
   * Returns an item's text and where the query matches it. If a term matches equally well in several places,
   * `takesLast` selects the last instead of the first.
   */
  matchedText(index: number, matcher: Matcher, takesLast: boolean): MatchedText;
  /** Returns the item as plain text for a screen reader. */
  spoken(index: number): string;
  /** Returns the item as it appeared in the input. */
  original(index: number): Buffer;
  /**
   * Returns a field (`2`, `2..`) or a named column of an item, or undefined if the items have no such field or column.
   */
  part(index: number, name: string): Buffer | undefined;
  /** Returns true if a record has no value at a column or path. A null counts as a value. */
  lacks?(index: number, name: string): boolean;
  /** Deletes any temporary file that holds the items. */
  close?(): void;
}
