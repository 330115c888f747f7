// The grammar of paths: `a.b`, `a.0`, `a[0]`, `a[]`, `a.*` and `a["odd.key"]`, each with an optional leading dot.
// A key may itself contain dots and brackets, so a path is never split in advance. It is matched, step by step, against
// the keys that the data really has.

/**
 * The part of a path that is still to be followed, such as `.b[0]`. It starts with `.` or `[`, or is empty at the end.
 */
export type PathSuffix = string;

const QUOTED = String.raw`"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"`;
/**
 * Matches any step other than a bare key: `[0]`, `["key"]`, `."key"`, or a wildcard (`[]`, `[*]`, `.*`). Group 1
 * captures a key in brackets, and group 2 a quoted key after a dot. A wildcard captures nothing.
 */
const MARKED_STEP = String.raw`(?:\.?\[(?:(\d+|${QUOTED})|\*)?\]|\.(${QUOTED})|\.\*)(?=$|[.[])`;
const NEXT_STEP = new RegExp(`^${MARKED_STEP}`);
const EACH_STEP = new RegExp(MARKED_STEP, 'g');

function keyOf(source: string): string {
  return source[0] === '"' ? JSON.parse(source) : source;
}

/** Returns a whole path as suffixes. `.a` gives two, because its first key could be either `.a` or `a`. */
export function suffixesOf(path: string): PathSuffix[] {
  return path[0] === '.' ? [`.${path}`, path] : [`.${path}`];
}

/**
 * Returns what remains of the path after the member `key`, or undefined if the next step does not match that key. For
 * example, `.a.b` and `a` give `.b`. An array's keys are its indexes.
 */
export function stepInto(suffix: PathSuffix, key: string): PathSuffix | undefined {
  const next = suffix[key.length + 1];
  if (suffix[0] === '.' && (next === undefined || next === '.' || next === '[') && suffix.startsWith(key, 1))
    return suffix.slice(key.length + 1);
  if (suffix[0] === '.' && suffix[1] !== '[' && suffix[1] !== '*' && suffix[1] !== '"') return undefined;
  const [step, bracketed, quoted = bracketed] = NEXT_STEP.exec(suffix) ?? [];
  return step && (quoted === undefined || keyOf(quoted) === key) ? suffix.slice(step.length) : undefined;
}

export function stepAllInto(suffixes: readonly PathSuffix[], key: string): PathSuffix[] {
  return suffixes.flatMap((suffix) => stepInto(suffix, key) ?? []);
}

/**
 * Returns the part of a path inside the named column (`.b` for `a.b` and `a`), or undefined if it does not lead inside.
 */
export function suffixInside(path: string, column: string): PathSuffix | undefined {
  return stepAllInto(suffixesOf(path), column).find((suffix) => suffix !== '');
}

export function isInside(path: string, column: string): boolean {
  return suffixInside(path, column) !== undefined;
}

/** Normalises a path, so that different ways to write it compare equal: `.a[0]["b"]` becomes `a.0.b`. */
export function normalisePath(path: string): string {
  if (!/^\.|\[|\."/.test(path)) return path;
  const plainStep = (step: string, bracketed?: string, quoted = bracketed): string =>
    quoted !== undefined ? `.${keyOf(quoted)}` : step === '.*' ? step : '[]';
  return path.replace(EACH_STEP, plainStep).replace(/^\./, '');
}

/** True if a path has a wildcard step, as in `a[]` or `a.*`, and so can match many values. */
export function fansOut(path: string): boolean {
  return /\[\]|\.\*(?:$|[.[])/.test(normalisePath(path));
}

/** Returns a step that matches only this key: `.key`, or `["odd.key"]` if the key contains path syntax. */
export function stepTo(key: string): PathSuffix {
  return /^[^.[\]*"]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

/** Formats steps from the root as a user would type them: `.a.b` becomes `a.b`, and no steps at all become `.`. */
export function pathOf(steps: PathSuffix): string {
  return steps.replace(/^\./, '') || '.';
}
