import type { Stage } from '../batch/stage.js';
import { Drawing } from './drawing.js';
import { sameLines } from './fit.js';
import type { Settings } from './settings.js';
import type { StyledPage } from './style.js';

/** Pages to bytes. A page in another layout closes the table and opens a new one. */
export class TableEmitter implements Stage<StyledPage, Buffer> {
  private drawing: Drawing | undefined;
  private hasRows = false;

  constructor(private readonly settings: Settings) {}

  *push(page: StyledPage): Generator<Buffer> {
    if (this.drawing && !sameLines(this.drawing.layout, page.layout)) yield* this.end();
    const opens = !this.drawing;
    if (this.drawing?.layout !== page.layout) this.drawing = new Drawing(page.layout, this.settings);
    if (opens) yield Buffer.from(this.drawing.head());
    yield* this.drawing.rows(page, this.hasRows);
    this.hasRows ||= page.rows > 0;
  }

  *end(): Generator<Buffer> {
    if (this.drawing) yield Buffer.from(this.drawing.foot());
    this.drawing = undefined;
    this.hasRows = false;
  }
}
