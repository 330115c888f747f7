// Reads the file that `--config` names (JSON or a JavaScript module), and merges configs.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Failure, reasonOf } from '../../base/failure.js';
import { checkedConfig } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import type { ColumnConfig } from '../../table/table-options.js';
import { withOrigin } from '../flags/flag.js';

async function load(path: string): Promise<unknown> {
  const bytes = readFileSync(path);
  if (/\.[cm]?js$/.test(path)) {
    const module: { default?: unknown } = await import(pathToFileURL(path).href);
    return module.default ?? { ...module };
  }
  const text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Failure(
      `not JSON (${reasonOf(error)}); write options as in {"border": "all"}, or name a module .js, .mjs or .cjs`,
    );
  }
}

export async function readConfigFile(path: string): Promise<TableConfig> {
  const options = await load(path).catch((error: unknown) => {
    throw new Failure(`${path}: ${reasonOf(error).split('\n')[0]}`);
  });
  return withOrigin(path, () => checkedConfig(options));
}

/**
 * Merges two configs, with `over` taking precedence. An option in `over.allColumns` also overrides the same option on
 * any single column of `under`.
 */
export function mergeConfigs(under: TableConfig, over: TableConfig): TableConfig {
  const names = new Set([...Object.keys(under.columns ?? {}), ...Object.keys(over.columns ?? {})]);
  const columnOf = ({ columns }: TableConfig, name: string): ColumnConfig | undefined =>
    columns && Object.hasOwn(columns, name) ? columns[name] : undefined;
  const overridden = Object.fromEntries(Object.keys(over.allColumns ?? {}).map((key) => [key, undefined]));
  // `border` holds either custom glyphs or the name of a line layout. Move glyphs to `box`, so that they survive when
  // `over` sets `border` to a name, as `--border all` does.
  const glyphs = typeof under.border === 'object' && { border: undefined, box: under.border };
  return {
    ...under,
    ...glyphs,
    ...over,
    role: under.role || over.role ? { ...under.role, ...over.role } : undefined,
    allColumns: { ...under.allColumns, ...over.allColumns },
    columns: Object.fromEntries(
      [...names].map((name) => [name, { ...columnOf(under, name), ...overridden, ...columnOf(over, name) }]),
    ),
  };
}
