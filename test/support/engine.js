import fc from 'fast-check';
import { Batch } from '#lib/batch/batch';
import { chain, drain } from '#lib/batch/stage';
import { Kernel } from '#lib/kernel/kernel';
import { resolveSettings } from '#lib/options/settings';
import { reading, writing } from '#lib/pipeline/pipeline';
import { RunState } from '#lib/pipeline/run-state';
import { Findings } from '#lib/read/findings';
import { ReadStage } from '#lib/read/read-stage';

/** Checks a property with a fixed seed. FUZZ_RUNS multiplies the runs, and FUZZ_SEED changes the seed. */
export function holds(t, runs, ...arbitrariesAndCheck) {
  const options = {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: Math.ceil(runs * Number(process.env.FUZZ_RUNS ?? 1)),
    includeErrorInReport: true,
  };
  t.doesNotThrow(() => fc.assert(fc.property(...arbitrariesAndCheck), options), `holds in ${options.numRuns} runs`);
  t.end();
}

export function chunked(input, size = Infinity) {
  if (Array.isArray(input)) return input;
  const bytes = Buffer.from(input);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(Buffer.from(bytes.subarray(at, at + size)));
  return chunks;
}

export function collectMessages() {
  const messages = [];
  const add = (level) => (message) => messages.push(`${level}: ${message}`);
  return { messages, reporter: { note: add('note'), warn: add('warn'), fail: add('fail') } };
}

/** Each row as its cells that are not missing: name, kind and text. */
export function rowsOf(items) {
  return [...items]
    .filter((item) => item instanceof Batch)
    .flatMap((batch) =>
      Array.from({ length: batch.rows }, (_, row) =>
        batch.columns
          .filter((column) => column.kind(row) !== 0)
          .map((column) => [column.field.name, column.kind(row), column.text(row)]),
      ),
    );
}

/** Reads an input in this process. `records` has each row as an object of texts. */
export function read(input, options = {}, chunkSize = Infinity, findings = new Findings(), kernel = new Kernel()) {
  const { messages, reporter } = collectMessages();
  const target = { findings, kernel, margins: { above: true, below: true } };
  const rows = rowsOf(drain(new ReadStage(options, reporter, target), chunked(input, chunkSize)));
  return {
    rows,
    messages,
    records: rows.map((cells) => Object.fromEntries(cells.map(([name, , text]) => [name, text]))),
  };
}

/** The same in short: the header and each row as cells between bars, and what is said beside them. */
export function readBriefly(input, options, chunkSize = 7) {
  const findings = new Findings();
  const { rows, records, messages } = read(input, options, chunkSize, findings);
  const names = [...new Set(rows.flat().map(([name]) => name))];
  return {
    table: [names.join('|'), ...records.map((record) => names.map((name) => record[name] ?? '').join('|'))],
    above: findings.title?.split('\n') ?? [],
    below: findings.below,
    messages,
  };
}

/** Runs the whole pipeline in this process. The result's `bytes` is not enumerable, so comparisons leave it out. */
export function render(input, config = {}, chunkSize = Infinity, kernel = new Kernel()) {
  const { messages, reporter } = collectMessages();
  const settings = resolveSettings(config, { env: {}, isTerminal: false, live: false, reporter });
  const run = new RunState(kernel);
  const chunks = drain(chain(reading(settings, run), writing(settings, run)), chunked(input, chunkSize));
  const bytes = Buffer.concat([...chunks]);
  return Object.defineProperty({ out: bytes.toString(), messages }, 'bytes', { value: bytes });
}
