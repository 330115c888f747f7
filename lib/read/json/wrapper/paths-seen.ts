import { listNames, nearest } from '../../../base/nearest.js';
import { normalisePath, type PathSuffix, pathOf } from '../../../value/nested/path.js';

const MAX_REMEMBERED_PATHS = 200;

/** Remembers the paths in the input, in order to suggest one when `--path` matches nothing. */
export class PathsSeen {
  private readonly paths = new Set<string>();

  add(steps: PathSuffix): void {
    if (steps !== '' && !steps.endsWith('[]') && this.paths.size < MAX_REMEMBERED_PATHS) this.paths.add(pathOf(steps));
  }

  /** Returns a suggestion for `typed`, or else a list of the paths. Undefined if no path was seen. */
  adviceFor(typed: string): string | undefined {
    if (this.paths.size === 0) return undefined;
    const suggestion = this.nearest(typed);
    if (suggestion) return `did you mean ${suggestion}?`;
    const paths = [...this.paths].sort((a, b) => a.split('.').length - b.split('.').length);
    return `the paths are ${listNames(paths, '--schema lists all')}`;
  }

  /**
   * Returns the known path most similar to `typed`, if any is close. The suggestion is generalised to cover all similar
   * values: array indexes are `[]`, and an untyped step that varies between paths is `*`, as in `users.*.roles`.
   */
  private nearest(typed: string): string | undefined {
    const bare = (path: string): string => normalisePath(path).replace(/\[\]|\.\d+(?=$|\.)/g, '');
    const paths = [...this.paths];
    const likeliest = nearest(bare(typed), paths.map(bare));
    const steps = paths.find((path) => bare(path) === likeliest)?.split('.');
    const others = paths.map((path) => path.split('.')).filter(({ length }) => length === steps?.length);
    const varies = (at: number): boolean =>
      others.some((other) => other.every((step, index) => (step === steps?.[index]) !== (index === at)));
    const typedSteps = bare(typed).split('.');
    return steps
      ?.map((step, at) => (at + 1 < steps.length && !typedSteps.includes(bare(step)) && varies(at) ? '*' : step))
      .join('.');
  }
}
