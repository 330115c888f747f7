import type { Field } from '../../batch/column.js';
import type { LogOptions } from '../../shape/log/log-options.js';
import { LogStage } from '../../shape/log/log-stage.js';
import { typeOf } from '../../table/columns/column-options.js';
import type { Sheet } from './sheet.js';

/** Returns the stage of `--level`, `--since` and `--until` for the sheet. It must get the rows in input order. */
export function logStageOf(sheet: Sheet, options: LogOptions, fields: readonly Field[] = []): LogStage {
  const { settings, run } = sheet.view;
  const { config, host } = settings;
  return new LogStage(
    { ...options, role: config.role },
    {
      fields,
      countsEntries: false,
      rawColumn: sheet.rawColumn,
      findings: { input: 0, fileName: '' },
      reporter: host.reporter,
      typeOf: (name) => typeOf(config, name),
      kernel: run.kernel,
    },
  );
}
