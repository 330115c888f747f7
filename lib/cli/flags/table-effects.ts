// Helpers that define how a flag changes a `TableConfig`. The flags themselves are in table.ts.
import type { TableConfig } from '../../options/config.js';
import type { ColumnConfig } from '../../table/table-options.js';
import { type Effect as AnyEffect, oneOf } from './flag.js';
import { splitColumn } from './values.js';

type Effect = AnyEffect<{ config: TableConfig }>;

export function option<Key extends keyof TableConfig>(
  key: Key,
  value: string,
  parse: (text: string, before: TableConfig[Key]) => TableConfig[Key],
): Effect {
  return {
    value,
    set({ config }, text) {
      config[key] = parse(text, config[key]);
    },
  };
}

export function choice<Key extends keyof TableConfig>(
  key: Key,
  value: string,
  choices: readonly (TableConfig[Key] & string)[],
): Effect {
  return { ...option(key, value, (text) => oneOf(text, choices)), choices };
}

export function switchOn(settings: TableConfig): Effect {
  return { set: ({ config }) => Object.assign(config, settings) };
}

/**
 * Returns the options of the named column, creating them if needed. An undefined name means the options for all
 * columns.
 */
export function columnIn(config: TableConfig, name: string | undefined): ColumnConfig {
  if (name === undefined) {
    config.allColumns ??= {};
    return config.allColumns;
  }
  // The object has no prototype, so that a column can be named `__proto__`.
  config.columns ??= Object.create(null) as Record<string, ColumnConfig>;
  config.columns[name] ??= {};
  return config.columns[name];
}

/** Defines a flag that takes `COLUMN=VALUE` for one column, or a bare value for every column. */
export function perColumn(value: string, parse: (text: string, before: ColumnConfig) => ColumnConfig): Effect {
  return {
    value: `[COL=]${value}`,
    set({ config }, text) {
      const [name, valueText] = splitColumn(text);
      const column = columnIn(config, name);
      Object.assign(column, parse(valueText, column));
    },
  };
}

/** Like `perColumn`, for a flag that sets just one of a column's options. */
export function columnOption<Key extends keyof ColumnConfig>(
  key: Key,
  value: string,
  parse: (text: string, before: ColumnConfig[Key]) => ColumnConfig[Key],
): Effect {
  return perColumn(value, (text, before) => ({ [key]: parse(text, before[key]) }));
}

export function columnChoice<Key extends keyof ColumnConfig>(
  key: Key,
  value: string,
  choices: readonly (ColumnConfig[Key] & string)[],
): Effect {
  return { ...columnOption(key, value, (text) => oneOf(text, choices)), choices };
}
