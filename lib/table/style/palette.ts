import { mergeStyles, type Style } from '../../text/style.js';

/**
 * The scopes of a style, from lowest to highest precedence. `theme` and `row` apply to a whole row. `kind` is the style
 * for a kind of value, such as numbers, or for a log level.
 */
const SCOPES = ['theme', 'kind', 'row', 'cell'] as const;
export type Scope = (typeof SCOPES)[number];

/** The styles that apply to one cell, by scope. */
export type StyleStack = Partial<Record<Scope, Style>>;
/** Maps the id of a style stack to the id of that stack with one more style on top. */
export type Layer = (styleId: number) => number;

export function cellStyleOf(stack: StyleStack): Style {
  return mergeStyles(...SCOPES.map((scope) => stack[scope]));
}

export function rowStyleOf(stack: StyleStack): Style {
  return mergeStyles(stack.theme, stack.row);
}

/**
 * Gives each style stack in a table an integer id, so that styling a cell only stores a number. Id 0 means no style.
 */
export class Palette {
  readonly stacks: StyleStack[] = [{}];
  private readonly layers = new Map<string, number[]>();

  /**
   * Returns a function that adds `style` to a stack in `scope`. Results are cached, so repeating a step gives the same
   * id.
   */
  layer(style: Style | undefined, scope: Scope): Layer {
    if (!style) return (styleId) => styleId;
    const key = scope + JSON.stringify(style);
    const results = this.layers.get(key) ?? [];
    this.layers.set(key, results);
    return (styleId) => {
      if (results[styleId] === undefined) {
        const stack = this.stacks[styleId];
        results[styleId] = this.stacks.push({ ...stack, [scope]: mergeStyles(stack[scope], style) }) - 1;
      }
      return results[styleId];
    };
  }
}
