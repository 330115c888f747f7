// OpenTelemetry's logs in JSON (OTLP), whose records are grouped by resource and then by scope.

import { OPEN_BRACE } from '../../../base/ascii.js';
import type { Batch } from '../../../batch/batch.js';
import { TextBatchBuilder } from '../../../batch/batch-builder.js';
import type { Fields } from '../../../batch/fields.js';
import { type Member, membersOf, writeMember } from '../../../value/nested/compact-json.js';
import { VALUE_COLUMN } from '../../contract.js';
import type { Outline } from './outline.js';

/** These match the key of each level, which some exporters write in snake case. */
const RESOURCES = /^resource(?:Logs|_logs)$/;
const SCOPES = /^(?:scope|instrumentation_?[Ll]ibrary)(?:Logs|_logs)$/;
const RECORDS = /^log(?:Records|_records)$/;

/** Returns the key of the list of resources, if the document is OTLP logs. */
export function resourcesKeyOf({ members }: Outline): string | undefined {
  return members.find(([key, { kind }]) => kind === 'array' && RESOURCES.test(key))?.[0];
}

/** Splits the object at `start` into the items of the list whose key matches `list`, and its other members. */
function split(json: Buffer, start: number, list: RegExp): { items: Member[]; others: Member[] } {
  const members = [...membersOf(json, start)];
  return {
    items: members.flatMap((member) => (list.test(member.key) ? [...membersOf(json, member.start)] : [])),
    others: members.filter(({ key }) => !list.test(key)),
  };
}

/**
 * Converts one item of `resourceLogs` to batches, with a row for each record. Each row also has the members of its groups,
 * such as `resource` and `scope`. `json` must be compact.
 */
export function* rowsOfResource(json: Buffer, fields: Fields): Generator<Batch> {
  const builder = new TextBatchBuilder(fields);
  const resource = split(json, 0, SCOPES);
  for (const { start } of resource.items) {
    const scope = split(json, start, RECORDS);
    // A resource and a scope may each have a `schemaUrl`.
    const shared = [
      ...resource.others,
      ...scope.others.map((member) => (member.key === 'schemaUrl' ? { ...member, key: 'scopeSchemaUrl' } : member)),
    ];
    for (const record of scope.items) {
      const own =
        json[record.start] === OPEN_BRACE ? membersOf(json, record.start) : [{ ...record, key: VALUE_COLUMN }];
      for (const member of [...own, ...shared])
        builder.close(fields.named(member.key), writeMember(builder.out, json, member));
      builder.endRow();
      if (builder.full) yield* builder.flush();
    }
  }
  yield* builder.flush();
}
