// The flags of fzf that have no entry of their own in tpick's help: negations of other flags, cosmetic flags that are
// accepted and ignored, and unsupported flags.
import type { Flag } from './flag.js';
import type { PickInvocation } from './pick-invocation.js';

type PickFlag = Flag<PickInvocation>;

const nothing = (): void => {};
const ignoredFlag = (name: string): PickFlag => ({ name, set: nothing, help: '' });

// biome-ignore format: a table
const OPPOSITES: [spellings: string, settings: Partial<PickInvocation>][] = [
  ['no-exact +e', { exact: false }], ['extended', { isOneTerm: false }], ['extended-exact', { isOneTerm: false, exact: true }],
  ['smart-case', { ignoreCase: false, matchCase: false }], ['no-literal', { literal: false }],
  ['enabled --no-phony', { disabled: false }], ['no-tac', { tac: false }], ['no-multi +m', { multi: false }],
  ['no-select-1 +1', { selectOne: false }], ['no-exit-0 +0', { exitZero: false }], ['no-sync --async', { sync: false }],
  ['no-cycle', { cycle: false }], ['no-expect', { expect: undefined, expectAs: undefined }],
  ['no-read0', { read0: false }], ['no-print0', { print0: false }], ['no-print-query', { printQuery: false }],
  ['no-header', { header: undefined }], ['no-header-lines', { headerLines: 0 }], ['no-header-first', { headerFirst: false }],
  ['no-height', { height: '100%' }], ['no-reverse', { layout: 'default' }], ['no-preview', { preview: undefined }],
  ['no-gap', { gap: undefined }], ['no-history', { historyFile: undefined }],
];
// biome-ignore format: a table
const TABLE_OPPOSITES: [spellings: string, settings: Partial<PickInvocation>, config: PickInvocation['config']][] = [
  ['no-ansi', { ansi: false }, { ansi: false }], ['no-border', {}, { border: 'none' }], ['no-color +c', {}, { color: 'never' }],
];

export const OPPOSITE_FLAGS: PickFlag[] = [...OPPOSITES, ...TABLE_OPPOSITES].map(([spellings, settings, config]) => {
  const [name, ...aliases] = spellings.split(' ');
  const set = (target: PickInvocation): void =>
    void Object.assign(target, settings, { config: { ...target.config, ...config } });
  return { name, aliases, set, help: '' };
});

const PARTS = ['list', 'input', 'header', 'footer', 'preview'];
/**
 * fzf's cosmetic flags, grouped by whether their value is required, optional or absent. Each also has a `--no-` form.
 */
// biome-ignore format: a table
const COSMETIC = {
  needed: [
    'info', 'info-command', 'margin', 'padding', 'separator', 'ellipsis', 'tabstop', 'scroll-off', 'hscroll-off', 'jump-labels', 'style',
    'ghost', 'gutter', 'footer', 'wrap-sign', 'marker-multi-line', 'freeze-left', 'freeze-right',
    ...['border', ...PARTS].flatMap((part) => [`${part}-label`, `${part}-label-pos`]),
  ],
  optional: ['scrollbar', 'tmux', 'popup', 'gap-line', ...[...PARTS, 'header-lines'].map((part) => `${part}-border`)],
  none: [
    'inline-info', 'bold', 'black', 'unicode', 'ambidouble', 'highlight-line', 'hscroll', 'keep-right', 'wrap', 'multi-line', 'clear',
    'track', 'filepath-word',
  ],
};

export const COSMETIC_FLAGS: PickFlag[] = Object.entries(COSMETIC).flatMap(([value, names]) =>
  names.map((name) => ({
    ...ignoredFlag(name),
    ...(value !== 'none' && { value: 'VALUE' }),
    ...(value === 'optional' && { alone: nothing }),
  })),
);
export const NEGATED_COSMETIC_FLAGS: PickFlag[] = COSMETIC_FLAGS.map(({ name }) => ignoredFlag(`no-${name}`));

/** The fzf flags that tpick rejects, each with a hint for the error message, or '' for no hint. */
// biome-ignore format: a table
const UNSUPPORTED: Readonly<Record<string, string>> = {
  listen: '', 'listen-unsafe': '', tail: '', 'with-shell': '', raw: '', 'id-nth': '',
  'toggle-sort': 'use --bind KEY:toggle-sort', 'no-input': 'a menu with no query is --no-search',
  bash: 'for key bindings, use --shell bash', zsh: 'for key bindings, use --shell zsh', fish: 'for key bindings, use --shell fish',
};

export function refusal(name: string): string | undefined {
  return Object.hasOwn(UNSUPPORTED, name)
    ? `is a flag of fzf that tpick lacks${UNSUPPORTED[name] && `; ${UNSUPPORTED[name]}`}`
    : undefined;
}

/** Matches the values of fzf's `--border` that are not also the name of a table border. */
export const FZF_ONLY_BORDER =
  /^(?:rounded|sharp|bold|block|thinblock|double|dashed|line|top|bottom|left|right|up|down)$/;

/** True if `text` has the form of a value of fzf's `--color`, such as `dark` or `fg:red,bg:blue`. */
export function isColorSpecification(text: string): boolean {
  return text.split(/[\s,]+/).every((part) => /^(?:dark|light|16|base16|bw|no|[\w+-]+:.*|)$/i.test(part));
}
