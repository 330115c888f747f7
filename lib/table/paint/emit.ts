import type { Stage } from '../../batch/stage.js';
import { sameLines } from '../fit/fit.js';
import { TableEnd } from '../paginate/paginate.js';
import type { StyledPage } from '../style/style.js';
import type { TableRun } from '../table-settings.js';
import { Drawing, type DrawingSettings, drawCaptions, drawTitle, type TitleSettings } from './drawing.js';

/** Pages to bytes. A page in another layout closes the table and opens a new one. */
export class TableEmitter implements Stage<StyledPage | TableEnd, Buffer> {
  readonly keepsNothing = true;
  private drawing: Drawing | undefined;
  private hasRows = false;
  /** Where a rule stands above every row, the one under the header belongs to the first row, and waits for it. */
  private pendingRule = '';

  constructor(
    private readonly settings: DrawingSettings & TitleSettings,
    private readonly run: Pick<TableRun, 'kernel' | 'findings'>,
  ) {}

  *push(page: StyledPage | TableEnd): Generator<Buffer> {
    if (page instanceof TableEnd) return yield* this.close(page.footer);
    const previous = this.drawing;
    const continues = previous && sameLines(previous.layout, page.layout);
    if (!continues) yield* this.close();
    const drawing =
      previous?.layout === page.layout ? previous : new Drawing(page.layout, this.settings, this.run.kernel);
    this.drawing = drawing;
    if (!continues) {
      const [header, rule] = drawing.head();
      this.pendingRule = rule;
      yield Buffer.from((previous ? '' : drawTitle(this.settings, this.run.findings.title)) + header);
    }
    if (page.rows > 0 || !this.settings.border.betweenRows) yield* this.takeRule();
    yield* drawing.rows(page, this.hasRows);
    this.hasRows ||= page.rows > 0;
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
