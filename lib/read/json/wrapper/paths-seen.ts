import { nearest } from '../../../base/nearest.js';
import type { PathSuffix } from '../../../value/nested/path.js';
import { pathOf, plainPath } from '../../../value/nested/path.js';

const MAX_REMEMBERED = 200;

/** The paths in some documents, from which to suggest one for a `--path` that leads nowhere. */
export class PathsSeen {
  private readonly paths = new Set<string>();

  add(steps: PathSuffix): void {
    if (steps !== '' && !steps.endsWith('[]') && this.paths.size < MAX_REMEMBERED) this.paths.add(pathOf(steps));
  }

  /** It leads to all the values of its kind, and never to those of one item or member alone. */
  nearest(typed: string): string | undefined {
    const bare = (path: string): string => plainPath(path).replace(/\[\]|\.\d+(?=$|\.)/g, '');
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
