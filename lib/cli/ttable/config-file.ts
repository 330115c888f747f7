import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Failure, reasonOf } from '../../base/failure.js';
import { checkedConfig } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import type { ColumnConfig } from '../../table/table-options.js';
import { from } from '../flags/flag.js';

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
  return from(path, () => checkedConfig(options));
}

/** `over` wins. What it says of every column also overrules what `under` says of a single one. */
export function mergeConfigs(under: TableConfig, over: TableConfig): TableConfig {
  const names = new Set([...Object.keys(under.columns ?? {}), ...Object.keys(over.columns ?? {})]);
  const own = ({ columns }: TableConfig, name: string): ColumnConfig | undefined =>
    columns && Object.hasOwn(columns, name) ? columns[name] : undefined;
  const overruled = Object.fromEntries(Object.keys(over.allColumns ?? {}).map((key) => [key, undefined]));
  // Glyphs may stand in `border`, where a flag that names the lines would replace them.
  const glyphs = typeof under.border === 'object' && { border: undefined, box: under.border };
  return {
    ...under,
    ...glyphs,
    ...over,
    allColumns: { ...under.allColumns, ...over.allColumns },
    columns: Object.fromEntries(
      [...names].map((name) => [name, { ...own(under, name), ...overruled, ...own(over, name) }]),
    ),
  };
}
