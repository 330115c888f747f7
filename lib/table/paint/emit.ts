// The last stage of drawing a table. It calls drawing.ts for the table's head, rows and foot. There, lines.ts cuts and
// wraps cells into screen lines, and paint.ts adds the borders, padding and colour codes.
import type { Stage } from '../../batch/stage.js';
import { layoutsLineUp } from '../fit/fit.js';
import { SpanningLines } from '../log/interleave.js';
import { RowGap, TableEnd } from '../paginate/paginate.js';
import type { StyledPage } from '../style/style.js';
import type { TableRun } from '../table-settings.js';
import { Drawing, type DrawingSettings, drawCaptions, drawTitle, type TitleSettings } from './drawing.js';

/** Turns styled pages into bytes. A page whose layout does not line up with the previous one starts a new table. */
export class TableEmitter implements Stage<StyledPage | TableEnd | SpanningLines | RowGap, Buffer> {
  readonly keepsNothing = true;
  private drawing: Drawing | undefined;
  private hasRows = false;
  /**
   * The rule under the header, until it is written. With rules between rows, it is held back until there is a first
   * row.
   */
  private pendingRule = '';
  /** Lines that came while no table was open. They follow the next header. */
  private pendingLines: readonly string[] = [];

  constructor(
    private readonly settings: DrawingSettings & TitleSettings,
    private readonly run: Pick<TableRun, 'kernel' | 'findings'>,
  ) {}

  *push(page: StyledPage | TableEnd | SpanningLines | RowGap): Generator<Buffer> {
    if (page instanceof RowGap) return yield Buffer.from(this.drawing?.gap() ?? '');
    if (page instanceof SpanningLines) return yield* this.span(page.lines);
    if (page instanceof TableEnd) return yield* this.close(page.footer);
    const previous = this.drawing;
    const continues = previous && layoutsLineUp(previous.layout, page.layout);
    if (!continues) yield* this.close();
    const drawing =
      previous?.layout === page.layout ? previous : new Drawing(page.layout, this.settings, this.run.kernel);
    this.drawing = drawing;
    if (!continues) {
      const [header, rule] = drawing.head();
      this.pendingRule = rule;
      yield Buffer.from((previous ? '' : drawTitle(this.settings, this.run.findings)) + header);
    }
    if (page.rows > 0 || !this.settings.border.betweenRows) yield* this.takeRule();
    yield* this.span([]);
    yield* drawing.rows(page, this.hasRows);
    this.hasRows ||= page.rows > 0;
  }

  private *span(lines: readonly string[]): Generator<Buffer> {
    this.pendingLines = this.pendingLines.concat(lines);
    if (!this.drawing || this.pendingLines.length === 0) return;
    yield* this.takeRule();
    yield Buffer.from(this.drawing.spanning(this.pendingLines));
    this.pendingLines = [];
  }

  private *takeRule(): Generator<Buffer> {
    if (this.pendingRule) yield Buffer.from(this.pendingRule);
    this.pendingRule = '';
  }

  *end(): Generator<Buffer> {
    yield* this.close();
    const captions = drawCaptions(this.settings, this.run.findings.below);
    if (captions) yield Buffer.from(captions);
  }

  private *close(footer?: string): Generator<Buffer> {
    if (this.drawing) yield Buffer.from(this.drawing.foot(footer));
    this.drawing = undefined;
    this.hasRows = false;
  }
}
