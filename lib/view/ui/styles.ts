// The viewer cannot know the terminal's background colour, so every style that sets a background also sets the text
// colour.
import type { Style } from '../../text/style.js';

/** Used instead of the named colour `black`, which many terminals show as grey when it is bold. */
const BLACK = '#000000';

export const CURSOR: Style = { inverse: true };
export const CURRENT_ROW: Style = { color: '#ffffff', backgroundColor: '#005faf' };
/** The style of the cursor's row when colours are off. */
export const PLAIN_CURRENT_ROW: Style = { bold: true };
export const MARKED_ROW: Style = { color: 'magenta', bold: true };
export const HIT: Style = { color: BLACK, backgroundColor: '#d7d7af', underline: true };
export const CURRENT_HIT: Style = { color: BLACK, backgroundColor: 'yellow', underline: true, bold: true };
/** The style of the signs drawn over the border: `‹` and `›` for columns out of view, and `●` for a marked row. */
export const SIGN: Style = { color: 'magenta', bold: true };
export const STATUS: Style = { inverse: true };
export const MESSAGE: Style = { color: 'black', backgroundColor: 'yellow' };
