// The entry point of `ttable/ui`: boxes, text, tables and widgets for building terminal interfaces.

export type { Area, BoxProps, TextProps, UiNode } from '../layout/nodes.js';
export type { Key } from '../screen/keys.js';
export type { Size } from '../screen/terminal.js';
export { type ConfirmState, confirm } from '../widget/confirm.js';
export { type FormField, type FormState, form } from '../widget/form.js';
export { type InputState, input } from '../widget/input.js';
export { type ListState, list } from '../widget/list.js';
export { type ProgressState, progress } from '../widget/progress.js';
export { type ScrollState, scroll } from '../widget/scroll.js';
export { type SpinnerState, spinner } from '../widget/spinner.js';
export { type TabsState, tabs } from '../widget/tabs.js';
export { type FocusRing, focusRing } from './ui/focus-ring.js';
export { type GridOptions, type GridState, grid } from './ui/grid.js';
export { box, type Child, cursor, renderToString, sized, spacer, table, text, transform } from './ui/nodes.js';
export { type Instance, type RenderOptions, render } from './ui/render.js';
export { type SelectOptions, type SelectState, select } from './ui/select.js';
