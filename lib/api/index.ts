export type { BorderGlyphs } from '../layout/borders.js';
export type { ColumnConfig, FooterInfo, TableConfig } from '../table/config.js';
export type { Theme } from '../table/themes.js';
export type { Style } from '../text/style.js';
export { type PickOptions, pick, type ViewOptions, viewTable } from './interactive.js';
export { type ContainerOptions, makeTable, printTable, printTables, type TableOptions } from './oclif-table.js';
export { NotSupported, type SearchConfig, type TerminalExecutor, VT, VTexec, type VTexecConfig } from './open-term.js';
export {
  ArrowDataSource,
  type DataSource,
  DOUBLE_LINE_BORDER,
  JSONDataSource,
  SINGLE_LINE_BORDER,
  TableFormatter,
} from './table-formatter.js';
export { createTable, renderTable } from './tables.js';
export {
  computeTableLayout,
  hideCursor,
  type Menu,
  showCursor,
  type TableMenuConfig,
  tableMenu,
  type VerticalMenuConfig,
  verticalMenu,
} from './terminal-menu.js';
