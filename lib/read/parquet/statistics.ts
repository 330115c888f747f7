// Rules out row groups by the minimums and maximums in a Parquet file's footer.
import type { ParquetParsers, RowGroup } from 'hyparquet';
import { TYPE } from '../arrow/arrays.js';
import type { ValueRange } from '../contract.js';
import type { Node } from './schema.js';

const unread = (): undefined => undefined;

/** Makes hyparquet give the statistics of times in seconds, and leave out those of strings, which are not used. */
export const STATISTICS_PARSERS: Partial<ParquetParsers> = {
  stringFromBytes: unread,
  uuidFromBytes: unread,
  dateFromDays: (days) => days * 86_400,
  timestampFromMilliseconds: (ticks) => Number(ticks) / 1e3,
  timestampFromMicroseconds: (ticks) => Number(ticks) / 1e6,
  timestampFromNanoseconds: (ticks) => Number(ticks) / 1e9,
};

/** The relative errors of a statistic as a double, and of a float32 against the decimal that it is shown as. */
const DOUBLE_ERROR = 1e-14;
const FLOAT32_ERROR = 1e-6;

/** Returns whether a column's statistics are times or plain numbers, or undefined if they are of no use. */
function scaleOfStatistics({ children, leaves: [leaf], frequency, durationUnit }: Node): 'time' | 'number' | undefined {
  const { type, element } = leaf;
  if (children.length > 0 || (frequency ?? durationUnit) !== undefined || leaf.metadata) return undefined;
  if (type.typeId === TYPE.Timestamp) return element.type === 'INT64' ? 'time' : undefined;
  // hyparquet converts these two only if they have the older kind of annotation too.
  if (type.typeId === TYPE.Date) return element.converted_type === 'DATE' ? 'time' : undefined;
  if (type.typeId === TYPE.Decimal) return element.converted_type === 'DECIMAL' ? 'number' : undefined;
  return type.typeId === TYPE.Int || (type.typeId === TYPE.Float && type.precision !== 0) ? 'number' : undefined;
}

/** True if no row of a group lies in all the ranges. */
export function isRuledOut(group: RowGroup, columns: readonly Node[], ranges: readonly ValueRange[]): boolean {
  return ranges.some(({ column, isTime, min, max }) => {
    const node = columns.find(({ name }) => name === column);
    if (!node || scaleOfStatistics(node) !== (isTime ? 'time' : 'number')) return false;
    const [leaf] = node.leaves;
    // The older `min` and `max` are left alone, since writers disagreed on their order.
    const { min_value, max_value } = group.columns[leaf.index]?.meta_data?.statistics ?? {};
    const [least, greatest] = [min_value, max_value].map((value) =>
      typeof value === 'number' || typeof value === 'bigint' ? Number(value) : Number.NaN,
    );
    const error = leaf.element.type === 'FLOAT' ? FLOAT32_ERROR : DOUBLE_ERROR;
    return least <= greatest && (greatest + error * Math.abs(greatest) < min || least - error * Math.abs(least) > max);
  });
}

/** True if a column's cells are numbers, times or booleans by their stored type, so that nothing is guessed from them. */
export function needsNoGuess(column: Node): boolean {
  return (
    scaleOfStatistics(column) !== undefined ||
    (column.children.length === 0 && column.leaves[0].type.typeId === TYPE.Bool)
  );
}
