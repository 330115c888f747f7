import { mergeStyles, type Style } from '../../text/style.js';

/** From the bottom up. `theme` and `row` cover a whole row; `kind` is what the theme gives to numbers and the like. */
const SCOPES = ['theme', 'kind', 'row', 'cell'] as const;
export type Scope = (typeof SCOPES)[number];

/** The styles on one cell, by scope. */
export type StyleStack = Partial<Record<Scope, Style>>;
/** Takes the id of a stack to that of the same stack with one more style. */
export type Layer = (styleId: number) => number;

export function cellStyleOf(stack: StyleStack): Style {
  return mergeStyles(...SCOPES.map((scope) => stack[scope]));
}

export function rowStyleOf(stack: StyleStack): Style {
  return mergeStyles(stack.theme, stack.row);
}

/** Numbers the stacks of styles in a table, so that styling a cell is setting a number. Id 0 is no style at all. */
export class Palette {
  readonly stacks: StyleStack[] = [{}];
  private readonly layers = new Map<string, number[]>();

  layer(style: Style | undefined, scope: Scope): Layer {
    if (!style) return (styleId) => styleId;
    const key = scope + JSON.stringify(style);
    const results = this.layers.get(key) ?? [];
    this.layers.set(key, results);
    return (number) => {
      if (results[number] === undefined) {
        const stack = this.stacks[number];
        results[number] = this.stacks.push({ ...stack, [scope]: mergeStyles(stack[scope], style) }) - 1;
      }
      return results[number];
    };
  }
}
