import { TableColumn } from '../columns/table-column.js';
import { type FitRequest, type FitSettings, fitColumns, type Layout } from './fit.js';

/** The narrowest table that can show records, in cells: two columns of two cells each, plus padding and borders. */
const MIN_RECORDS_WIDTH = 11;

/**
 * Lays out each row as a record: a block with labels in one column and values in another, both wrapping by default.
 * Returns an ordinary table layout, with no `records`, if the width limit is too small for that.
 */
export function fitRecords(columns: readonly TableColumn[], settings: FitSettings, request: FitRequest): Layout {
  const { config, limit } = settings;
  if (limit < MIN_RECORDS_WIDTH) return fitColumns(columns, settings, request);
  const padding = limit < 2 * MIN_RECORDS_WIDTH ? 1 : (config.allColumns?.padding ?? config.padding);
  const overflow = config.allColumns?.overflow ?? 'wrap';
  const own = {
    ...settings,
    config: { fill: config.fill, allColumns: { padding, minWidth: 1, overflow, alignment: 'left' as const } },
  };
  const [labels, values] =
    request.previous?.records?.slots.map(({ column }) => column) ??
    [0, 1].map((rank) => new TableColumn({ name: '', rank }, own));
  values.hasText = true;
  for (const { headerWidth, widest } of columns) {
    labels.widest = Math.max(labels.widest, headerWidth);
    values.widest = Math.max(values.widest, widest);
  }
  const records = fitColumns([labels, values], own, { ...request, previous: request.previous?.records });
  if (records.slots.length < 2) return fitColumns(columns, settings, request);
  const valueSlot = { ...records.slots[1], roomForNumbers: records.slots[1].roomForText };
  return { slots: columns.map((column) => ({ ...valueSlot, column })), hidden: [], marker: false, records };
}
