// The ways in which a flag can change a table's options.
import type { ColumnConfig, TableConfig } from '../../options/config.js';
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

export function columnIn(config: TableConfig, name: string | undefined): ColumnConfig {
  if (name === undefined) {
    config.allColumns ??= {};
    return config.allColumns;
  }
  // Without a prototype, so that a column may be called `__proto__`.
  config.columns ??= Object.create(null) as Record<string, ColumnConfig>;
  config.columns[name] ??= {};
  return config.columns[name];
}

/** A flag that takes `COLUMN=VALUE`, or a bare value for every column. */
export function perColumn(
  value: string,
  parse: (text: string, before: ColumnConfig) => ColumnConfig,
  choices?: readonly string[],
): Effect {
  return {
    value: `[COL=]${value}`,
    choices,
    set({ config }, text) {
      const [name, own] = splitColumn(text);
      const column = columnIn(config, name);
      Object.assign(column, parse(own, column));
    },
  };
}

export function columnChoice<Key extends keyof ColumnConfig>(
  key: Key,
  choices: readonly (ColumnConfig[Key] & string)[],
): Effect {
  return perColumn('HOW', (text) => ({ [key]: oneOf(text, choices) }), choices);
}
