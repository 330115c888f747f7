// The YAML format, which is read by conversion to JSON.
//
// `heuristics.ts` recognises the input. `yaml-reader.ts` cuts it into documents with `splitter.ts`, and `document.ts`
// parses each one. `converter.ts` and `scalars.ts` write its nodes as JSON.

import { VALUE_COLUMN } from '../contract.js';
import { type Detection, SCORE } from '../detect/detection.js';
import { sampleOf } from '../detect/sample.js';
import { defineFormat, WAIT } from '../format.js';
import { isYaml, startsLikeYaml } from './heuristics.js';
import { YamlReader } from './yaml-reader.js';

const AS_YAML: Detection = { format: 'yaml', score: SCORE.marked, isTyped: true };

export const yamlFormat = defineFormat({
  names: ['yaml'],
  extensions: ['yaml', 'yml'],

  recognise(head, { isNamed, options }): Detection | typeof WAIT | undefined {
    if (options.from === 'yaml') return AS_YAML;
    if (!isNamed && options.path === undefined) return undefined;
    // `--path` leaves only JSON and YAML to tell apart. Under a YAML name, only NDJSON is not valid YAML.
    const startsAsJson = /^\s*[[{/\x1e]/.test(head.bytes.toString('latin1', 0, 256));
    if (startsAsJson !== isNamed) return isNamed ? AS_YAML : undefined;
    const lines = sampleOf(head)?.nonBlank;
    if (!lines) return WAIT;
    const isNdjson = lines.length > 1 && lines.slice(0, 2).every((line) => /^\{".*\}\s*$/.test(line));
    return (isNamed ? !isNdjson : startsLikeYaml(lines)) ? AS_YAML : undefined;
  },

  guess(sample, { options, wantsProof }) {
    if (wantsProof || options.inputHeader !== undefined || !isYaml(sample)) return undefined;
    return { ...AS_YAML, columns: sample.bytes.includes(`${VALUE_COLUMN}:`) ? [VALUE_COLUMN] : [] };
  },

  open: (_, context) => new YamlReader(context),
});
