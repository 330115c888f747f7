import { mergeStyles, type Style } from '../../text/style.js';

/** From the bottom up. `theme` and `row` cover a whole row; `kind` is what the theme gives to numbers and the like. */
const SCOPES = ['theme', 'kind', 'row', 'cell'] as const;
export type Scope = (typeof SCOPES)[number];

/** The styles on one cell, by scope. */
export type Look = Partial<Record<Scope, Style>>;
/** Takes a look's number to the number of that look with one more style. */
export type Layer = (look: number) => number;

export function cellStyleOf(look: Look): Style {
  return mergeStyles(...SCOPES.map((scope) => look[scope]));
}

export function rowStyleOf(look: Look): Style {
  return mergeStyles(look.theme, look.row);
}

/** Numbers the looks of a table, so that styling a cell is setting a number. Look 0 is no style at all. */
export class Palette {
  readonly looks: Look[] = [{}];
  private readonly layers = new Map<string, number[]>();

  layer(style: Style | undefined, scope: Scope): Layer {
    if (!style) return (look) => look;
    const key = scope + JSON.stringify(style);
    const results = this.layers.get(key) ?? [];
    this.layers.set(key, results);
    return (number) => {
      if (results[number] === undefined) {
        const look = this.looks[number];
        results[number] = this.looks.push({ ...look, [scope]: mergeStyles(look[scope], style) }) - 1;
      }
      return results[number];
    };
  }
}
