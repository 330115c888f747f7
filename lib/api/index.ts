export type { BorderGlyphs } from '../layout/borders.js';
export type { ColumnConfig, FooterInfo, TableConfig } from '../options/config.js';
export type { Theme } from '../options/themes.js';
export type { Style } from '../text/style.js';
export { type ContainerOptions, makeTable, printTable, printTables, type TableOptions } from './compat/oclif-table.js';
export {
  NotSupported,
  type SearchConfig,
  type TerminalExecutor,
  VT,
  VTexec,
  type VTexecConfig,
} from './compat/open-term.js';
export {
  ArrowDataSource,
  type DataSource,
  DOUBLE_LINE_BORDER,
  JSONDataSource,
  SINGLE_LINE_BORDER,
  TableFormatter,
} from './compat/table-formatter.js';
export {
  computeTableLayout,
  hideCursor,
  type Menu,
  showCursor,
  type TableMenuConfig,
  tableMenu,
  type VerticalMenuConfig,
  verticalMenu,
} from './compat/terminal-menu.js';
export { type PickOptions, pick, type ViewOptions, viewTable } from './interactive.js';
export { createTable, renderTable } from './tables.js';
