const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
export const SPINNER_MS = 100;

export function spinner(tick: number): string {
  return SPINNER[tick % SPINNER.length];
}
