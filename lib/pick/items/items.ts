import type { Style } from '../../text/style.js';
import type { Matcher } from '../match/matcher.js';
import type { Placed } from '../match/tiebreak.js';
import type { LineList } from './line-list.js';

export const MATCH_STYLE: Style = { bold: true, underline: true };

/** How one item is to be drawn. */
export interface ItemDrawing {
  width: number;
  /** Its place on the list. */
  position: number;
  style: Style;
  matcher: Matcher;
}

/** What a menu chooses among. It grows while the input is read. */
export interface Items {
  /** What is searched: one line for each item. */
  readonly haystack: LineList;
  readonly hasFields: boolean;
  fieldNamed?(name: string): number | undefined;
  /** The display width of the widest item. */
  widest(): number;
  /** Lines that go above the items, between two of them, and below them. */
  surround(width: number): { above: string[]; between?: string; below: string[] };
  /** One safe line, exactly as wide as asked. */
  draw(index: number, drawing: ItemDrawing): string;
  /** `takesLast`: of equally good places for a term, the last. */
  placed(index: number, matcher: Matcher, takesLast: boolean): Placed;
  /** The item in words, for a screen reader. */
  spoken(index: number): string;
  /** The item as it came in. */
  original(index: number): Buffer;
  /** A field or column of an item. Nothing if the items have no such thing. */
  part(index: number, name: string): Buffer | undefined;
  /** Whether a record has nothing, not even null, at a column or path. */
  lacks?(index: number, name: string): boolean;
  /** Gives back any temporary file. */
  close?(): void;
}
