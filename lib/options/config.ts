import type { ReadOptions } from '../read/contract.js';
import type { InputFormat } from '../read/formats.js';
import type { ShapeOptions } from '../shape/shape-options.js';
import type { TableOptions } from '../table/table-options.js';
import type { Row } from '../value/js-values.js';
import type { WriteOptions } from '../write/format.js';
import type { OutputFormat } from '../write/formats.js';

/** Every option of a table. Flags, `TTABLE_OPTS` and `--config` files are merged into one of these. */
export interface TableConfig<T = Row>
  extends ReadOptions<InputFormat>,
    ShapeOptions<T>,
    TableOptions<T>,
    WriteOptions<OutputFormat> {
  /** Interleave the rows of the files by their time. */
  merge?: boolean;
  /** Keep reading the files as they grow, through rotation and truncation. */
  follow?: boolean;
}
