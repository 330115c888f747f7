export type { BoxProps, TextProps, UiNode } from '../layout/nodes.js';
export type { Key } from '../screen/keys.js';
export { box, type Child, renderToString, spacer, table, text } from './ui-nodes.js';
export { type Instance, type RenderOptions, render } from './ui-render.js';
