import { wrongOption } from '../../base/checks.js';
import { BOXES, type BorderGlyphs } from '../../layout/borders.js';
import { checkedConfig } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import { ASSUMED_WIDTH } from '../../options/settings.js';
import type { ArrowTable } from '../../read/objects/object-reader.js';
import type { Row } from '../../value/js-values.js';
import { LENIENT, type Rows, surroundingsOf, tableText } from '../run.js';

export const SINGLE_LINE_BORDER: Readonly<BorderGlyphs> = Object.freeze({ ...BOXES.single });
export const DOUBLE_LINE_BORDER: Readonly<BorderGlyphs> = Object.freeze({ ...BOXES.double });

export interface DataSource<T = Row> {
  readonly rows: Rows<T>;
}

export class JSONDataSource<T = Row> implements DataSource<T> {
  constructor(readonly rows: Iterable<T>) {}
}

export class ArrowDataSource implements DataSource {
  constructor(readonly rows: ArrowTable) {}
}

/** The interface of terminal-table-printer. */
export class TableFormatter<T = Row> {
  private readonly config: TableConfig;

  constructor(source: DataSource<T>, config?: TableConfig<NoInfer<T>>);
  /** A config that is typed for no rows in particular suits any. */
  constructor(source: DataSource<T>, config: TableConfig);
  constructor(
    private readonly source: DataSource<T>,
    config: TableConfig<T> | TableConfig = {},
  ) {
    if (!source?.rows) throw wrongOption('source', source, 'a JSONDataSource or an ArrowDataSource');
    this.config = checkedConfig(config);
  }

  /** The table, with no final newline. */
  render(): string {
    const { config } = this;
    const surroundings = surroundingsOf(LENIENT);
    const translated: TableConfig = {
      ...config,
      maxWidth: config.maxWidth ?? (surroundings.columns || ASSUMED_WIDTH),
      nullText: config.nullText ?? '',
      ansi: config.ansi ?? true,
      allColumns: { alignment: 'left', ...config.allColumns },
    };
    return tableText(this.source.rows, translated, surroundings).replace(/\n$/, '');
  }
}
