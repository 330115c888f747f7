// The viewer cannot know the terminal's background, so it sets one only together with the text on it.
import type { Style } from '../../text/style.js';

/** Not `black`, which many terminals turn grey when it is bold. */
const BLACK = '#000000';

export const CURSOR: Style = { inverse: true };
export const CURRENT_ROW: Style = { color: '#ffffff', backgroundColor: '#005faf' };
/** Where there are no colours. */
export const PLAIN_CURRENT_ROW: Style = { bold: true };
export const MARKED_ROW: Style = { color: 'magenta', bold: true };
export const HIT: Style = { color: BLACK, backgroundColor: '#d7d7af', underline: true };
export const CURRENT_HIT: Style = { color: BLACK, backgroundColor: 'yellow', underline: true, bold: true };
export const SIGN: Style = { color: 'magenta', bold: true };
export const STATUS: Style = { inverse: true };
export const MESSAGE: Style = { color: 'black', backgroundColor: 'yellow' };
