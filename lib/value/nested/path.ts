// The one grammar of paths: `a.b`, `a.0`, `a[0]`, `a[]`, `a.*`, `a["odd.key"]`, each with a leading dot or without.
// A key may itself hold dots and brackets, so a path is never split up: it is matched against the keys that are there.

/** What is left of a path: empty at its end, and otherwise starting with the `.` or `[` of its next step. */
export type PathSuffix = string;

const QUOTED = String.raw`"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"`;
/** A step that is not a bare key. The groups hold its key, unless it stands for every member. */
const MARKED_STEP = String.raw`(?:\.?\[(?:(\d+|${QUOTED})|\*)?\]|\.(${QUOTED})|\.\*)(?=$|[.[])`;
const NEXT_STEP = new RegExp(`^${MARKED_STEP}`);
const EACH_STEP = new RegExp(MARKED_STEP, 'g');

function keyOf(spelt: string): string {
  return spelt[0] === '"' ? JSON.parse(spelt) : spelt;
}

/** The ways to read a whole path. A leading dot may be part of the first key. */
export function suffixesOf(path: string): PathSuffix[] {
  return path[0] === '.' ? [`.${path}`, path] : [`.${path}`];
}

/** What is left after a step into the member `key`, if the path goes there. An array's keys are its indexes. */
export function stepInto(rest: PathSuffix, key: string): PathSuffix | undefined {
  const next = rest[key.length + 1];
  if (rest[0] === '.' && (next === undefined || next === '.' || next === '[') && rest.startsWith(key, 1))
    return rest.slice(key.length + 1);
  if (rest[0] === '.' && rest[1] !== '[' && rest[1] !== '*' && rest[1] !== '"') return undefined;
  const [step, bracketed, quoted = bracketed] = NEXT_STEP.exec(rest) ?? [];
  return step && (quoted === undefined || keyOf(quoted) === key) ? rest.slice(step.length) : undefined;
}

export function stepAllInto(rests: readonly PathSuffix[], key: string): PathSuffix[] {
  return rests.flatMap((rest) => stepInto(rest, key) ?? []);
}

/** What is left of a path inside a column. */
export function suffixInside(path: string, column: string): PathSuffix | undefined {
  return stepAllInto(suffixesOf(path), column).find((rest) => rest !== '');
}

export function isInside(path: string, column: string): boolean {
  return suffixInside(path, column) !== undefined;
}

/** One spelling for all the ways to write a path: `.a[0]["b"]` is `a.0.b`. */
export function plainPath(path: string): string {
  if (!/^\.|\[|\."/.test(path)) return path;
  const plainStep = (step: string, bracketed?: string, quoted = bracketed): string =>
    quoted !== undefined ? `.${keyOf(quoted)}` : step === '.*' ? step : '[]';
  return path.replace(EACH_STEP, plainStep).replace(/^\./, '');
}

/** Whether a path has a step that stands for every member, so that it can lead to many values. */
export function fansOut(path: string): boolean {
  return /\[\]|\.\*(?:$|[.[])/.test(plainPath(path));
}

/** The step that leads to this key and to no other. */
export function stepTo(key: string): PathSuffix {
  return /^[^.[\]*"]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

/** Steps from the root, as a user would type them. */
export function pathOf(steps: PathSuffix): string {
  return steps.replace(/^\./, '') || '.';
}
