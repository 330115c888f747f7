// What the viewer's caller gives it, and gets back.
import type { Pane } from './ui/pane.js';

export interface ViewerOptions {
  /** How many columns stay in view on the left. Default: 1. */
  freeze?: number;
}

/**
 * What the viewer's caller knows about the input, and the features that only the command line provides. A method may
 * throw a `Failure`, whose message is shown in the status bar.
 */
export interface ViewerHost {
  /** Starts watching the input for new rows, if the input is a file. */
  follow?(): void;
  /** True if the cursor is to keep to the newest row from the start. */
  startsFollowing?: boolean;
  /** Returns the command line that reproduces the pane's view. */
  commandFor?(pane: Pane): string;
  /** True if the viewer runs in a window of its own, where nothing printed after it closes would be seen. */
  isWindow?: boolean;
  /** True if the input is sure to end, so that a write can wait for all of it. */
  isFinite?: boolean;
  /** True if the file at `path` is one of the inputs. */
  isInput?(path: string): boolean;
}

export interface ViewerResult {
  interrupted?: boolean;
  /** The command line that reproduces the view, if the user quit with `Q`. */
  command?: string;
}
