import { lazyModule } from '../../base/lazy.js';

export const yaml = lazyModule<typeof import('yaml')>('yaml');

/** The library leaves every scalar as text, and every repeated key in place. `converter.ts` decides what they mean. */
export const PARSE_OPTIONS = {
  schema: 'failsafe',
  resolveKnownTags: false,
  uniqueKeys: false,
  keepSourceTokens: true,
  prettyErrors: false,
} as const;
