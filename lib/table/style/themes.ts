import type { StyleSpec } from '../../text/style-words.js';

export interface Theme {
  header?: StyleSpec;
  cell?: StyleSpec;
  /** The style of every second row, if `alternatingRows` is set. */
  alternatingCell?: StyleSpec;
  footer?: StyleSpec;
  title?: StyleSpec;
  border?: StyleSpec;
  null?: StyleSpec;
  number?: StyleSpec;
  boolean?: StyleSpec;
  bar?: StyleSpec;
}

/**
 * Every theme must be readable on both light and dark terminals. A theme therefore sets a background only together with
 * a text colour, and otherwise uses mid-tones.
 */
export const THEMES = {
  default: { header: 'bold', title: 'bold', null: 'dim', alternatingCell: 'gray', bar: 'green' },
  plain: { alternatingCell: 'gray' },
  solarized: {
    header: 'bold #268bd2',
    title: 'bold #cb4b16',
    footer: '#839496',
    border: '#657b83',
    null: '#839496',
    number: '#2aa198',
    boolean: '#b58900',
    alternatingCell: '#6c71c4',
    bar: '#859900',
  },
  ocean: {
    header: 'bold #ffffff on #1f6feb',
    title: 'bold #2f81f7',
    footer: '#768390',
    border: '#3d7ab8',
    null: '#768390',
    number: '#1b9aaa',
    boolean: '#a371f7',
    alternatingCell: '#4a8fe0',
    bar: '#2f81f7',
  },
  night: {
    header: 'bold #ffd580 on #171b24',
    cell: '#cccac2 on #1f2430',
    alternatingCell: 'on #2b3245',
    title: 'bold #d08700',
    footer: '#9aa5b8 on #171b24',
    border: '#566078 on #1f2430',
    null: '#7f8a9e',
    number: '#73d0ff',
    boolean: '#dfbfff',
    bar: '#87d96c',
  },
  paper: {
    header: 'bold #5c3d1e on #eadfc8',
    cell: '#3b3228 on #fbf6ea',
    alternatingCell: 'on #efe6d2',
    title: 'bold #b5651d',
    footer: '#6f6250 on #eadfc8',
    border: '#b3a484 on #fbf6ea',
    null: '#8f8269',
    number: '#1f5f8b',
    boolean: '#8a3b72',
    bar: '#b5651d',
  },
} satisfies Record<string, Theme>;

export type ThemeName = keyof typeof THEMES;
export const THEME_NAMES = Object.keys(THEMES) as ThemeName[];
