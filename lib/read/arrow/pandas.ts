// Reads the JSON that pandas adds to Arrow and Parquet schemas, for what the stored types do not say.
import { type ArrowArray, type ArrowField, TIME_UNITS, TYPE } from './arrays.js';

export const PANDAS_KEY = 'pandas';
export const PERIOD = 'pandas.period';

const INT64 = { typeId: TYPE.Int, bitWidth: 64, isSigned: true };

/** Parses JSON that is only advice, so that invalid JSON counts as absent. */
function parsed(json: string | null | undefined): unknown {
  try {
    return json ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}

function member(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
}

function items(value: unknown, key: string): unknown[] {
  const list = member(value, key);
  return Array.isArray(list) ? list : [];
}

/** Returns the frequency in the metadata of a `pandas.period` extension type. */
export function frequencyIn(json: string | null | undefined): string | undefined {
  const frequency = member(parsed(json), 'freq');
  return typeof frequency === 'string' ? frequency : undefined;
}

/** A named index of evenly spaced integers, which pandas describes in the metadata and does not store as a column. */
export class RangeIndex {
  readonly field: ArrowField;
  readonly length: number;
  /** The number of rows that have been given a value. */
  taken = 0;

  constructor(
    name: string,
    private readonly start: number,
    stop: number,
    private readonly step: number,
  ) {
    this.field = { name, type: INT64 };
    this.length = Math.max(0, Math.ceil((stop - start) / step));
  }

  skip(rows: number): void {
    this.taken += rows;
  }

  /** Returns the values for the next `rows` rows. They are null if the range does not reach that far. */
  take(rows: number): ArrowArray {
    const first = this.taken;
    this.taken += rows;
    if (this.taken > this.length) return { type: { typeId: TYPE.Null }, length: rows };
    const [values, step] = [new BigInt64Array(rows), BigInt(this.step)];
    for (let row = 0, value = BigInt(this.start) + BigInt(first) * step; row < rows; row++, value += step)
      values[row] = value;
    return { type: INT64, length: rows, values };
  }
}

export class PandasMetadata {
  private readonly root: unknown;
  private readonly numpyTypes: ReadonlyMap<unknown, unknown>;

  constructor(json: string | undefined) {
    this.root = parsed(json);
    this.numpyTypes = new Map(
      items(this.root, 'columns').map((column) => [
        member(column, 'field_name') ?? member(column, 'name'),
        member(column, 'numpy_type'),
      ]),
    );
  }

  /** Marks a column as periods or durations if pandas says that it is, unless it is marked already. */
  annotate<F extends ArrowField>(field: F): F {
    const type = this.numpyTypes.get(field.name);
    const [, kind, detail] = (typeof type === 'string' && /^(period|timedelta64)\[(.+)\]$/.exec(type)) || [];
    if (kind === 'period') return { ...field, frequency: field.frequency ?? detail };
    if (!TIME_UNITS.includes(detail)) return field;
    return { ...field, durationUnit: field.durationUnit ?? TIME_UNITS.indexOf(detail) };
  }

  /** Returns the range index, if there is one whose name is not that of one of `columns`. */
  rangeIndex(columns: readonly ArrowField[]): RangeIndex | undefined {
    const index = items(this.root, 'index_columns').find((item) => member(item, 'kind') === 'range');
    const name = member(index, 'name');
    if (typeof name !== 'string' && typeof name !== 'number') return undefined;
    const bounds = ['start', 'stop', 'step'].map((key) => member(index, key));
    if (!bounds.every(Number.isSafeInteger) || columns.some((column) => column.name === `${name}`)) return undefined;
    const [start, stop, step] = bounds.map(Number);
    return step === 0 ? undefined : new RangeIndex(`${name}`, start, stop, step);
  }
}
