// The package's main entry point: everything that `import ... from 'ttable'` provides.
//
// tables.ts has the functions that produce table text, interactive.ts has the menu and the viewer, prompts.ts has the
// one-line questions, and run.ts has the helpers that they share. compat/ has adapters with the APIs of four other
// packages: @oclif/table, terminal-table-printer, node-terminal-menu and open-term. ui.ts and testing.ts are the entry
// points `ttable/ui` and `ttable/ui/testing`.

export type { BorderGlyphs } from '../layout/borders.js';
export type { TableConfig } from '../options/config.js';
export type { Theme } from '../table/style/themes.js';
export type { ColumnConfig, FooterInfo } from '../table/table-options.js';
export type { Style } from '../text/style.js';
export {
  ArrowDataSource,
  type CellTypeObject,
  type CellTypes,
  type DataSource,
  type ITableDataSource,
  JSONDataSource,
  type JSONObject,
} from './compat/data-sources.js';
export { type ContainerOptions, makeTable, printTable, printTables, type TableOptions } from './compat/oclif-table.js';
export {
  type LinuxTerminals,
  NotSupported,
  type PlatformsList,
  type SearchConfig,
  SearchConfigDefaults,
  type TerminalExecutor,
  VT,
  VTexec,
  type VTexecConfig,
  type Win32Terminals,
} from './compat/open-term.js';
export {
  type BorderChars,
  DOUBLE_LINE_BORDER,
  SINGLE_LINE_BORDER,
  TableFormatter,
  type TableTheme,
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
export { type AskOptions, ask, type ConfirmOptions, confirm, type PasswordOptions, password } from './prompts.js';
export { type CreateTableOptions, createTable, renderTable } from './tables.js';
