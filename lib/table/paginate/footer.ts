import { callUserCode } from '../../base/failure.js';
import type { FooterInfo, TableOptions } from '../table-options.js';
import type { SettingsPart, TableRun } from '../table-settings.js';

export type FooterSettings = SettingsPart<
  never,
  'footer' | 'page' | 'pageSize' | 'rowOffset' | 'rowLimit' | 'tail' | 'summary' | 'peek'
>;

/** True if the footer may use the total number of rows, so that rows that are not shown must still be counted. */
export function needsTotal({ footer }: Pick<TableOptions, 'footer'>): boolean {
  return typeof footer === 'function' || /\{(total|pages)\}/.test(footer ?? '');
}

/**
 * Returns the footer for a page of `count` rows that follows `before` rows of output, or undefined if there is no
 * footer. The caller must pass the text through `makeSafe`.
 */
export function footerText(
  config: FooterSettings['config'],
  { counts, overview }: Pick<TableRun, 'counts' | 'overview'>,
  before: number,
  count: number,
): string | undefined {
  const { footer, pageSize = Infinity, rowOffset = 0, rowLimit = Infinity, tail = Infinity } = config;
  if (footer === undefined) return config.peek ? overview?.size : undefined;
  const startRow = config.summary || config.peek ? before : counts.skipped + before;
  const totalRows = config.summary ? before + count : counts.total;
  const endRow = config.peek ? totalRows : startRow + count;
  const info: FooterInfo = { totalRows, displayedRows: count, startRow, endRow, isTruncated: count < totalRows };
  if (typeof footer === 'function')
    return callUserCode(
      () => 'the footer function',
      () => `${footer(info)}`,
    );
  const values: Record<string, number> = {
    start: count > 0 ? startRow + 1 : 0,
    end: count > 0 ? endRow : 0,
    shown: count,
    total: totalRows,
    page: config.page ?? Math.floor(before / pageSize) + 1,
    pages: Math.max(1, Math.ceil(Math.min(totalRows - rowOffset, rowLimit, tail) / pageSize)),
  };
  return footer.replace(/\{([a-z]+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? `${values[name]}` : whole,
  );
}
