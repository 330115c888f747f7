import type { Decimal } from './numbers.js';
import { POWERS_OF_TEN, parseDecimal } from './numbers.js';

/** Past this, spelling a number out would take more room than it could be worth. */
const LARGEST_EXPONENT = 1000;
/** A double holds every integer of this many digits, and the sum of several. */
const SAFE_DIGITS = 15;
const PLAIN = /^(-?\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** A decimal with all its digits, `units / 10^places`. It keeps its places, as money does. */
export class Exact {
  constructor(
    readonly units: bigint,
    readonly places = 0,
  ) {}

  /** From plain decimal text. Nothing for an infinity, or for a number as good as one or as zero. */
  static of(plain: string): Exact | undefined {
    const [text, whole, fraction = '', power = '0'] = PLAIN.exec(plain) ?? [];
    if (!text || Math.abs(Number(power)) > LARGEST_EXPONENT) return undefined;
    const places = fraction.length - Number(power);
    const units = BigInt(whole + fraction);
    return places < 0 ? new Exact(units * 10n ** BigInt(-places)) : new Exact(units, places);
  }

  plus(other: Exact): Exact {
    const places = Math.max(this.places, other.places);
    const widened = ({ units, places: own }: Exact): bigint => units * 10n ** BigInt(places - own);
    return new Exact(widened(this) + widened(other), places);
  }

  times({ units, places }: Exact): Exact {
    return new Exact(this.units * units, this.places + places);
  }

  negated(): Exact {
    return new Exact(-this.units, this.places);
  }

  /** With no zeros at the end of its fraction. */
  shortest(): string {
    return this.places > 0 ? `${this}`.replace(/\.?0*$/, '') : `${this}`;
  }

  toString(): string {
    const { units, places } = this;
    const digits = `${units < 0n ? -units : units}`.padStart(places + 1, '0');
    return (units < 0n ? '-' : '') + (places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
  }
}

/** A sum that loses nothing. Short decimals are added up as integers in a double, for as long as that is exact. */
export class ExactSum {
  private large = new Exact(0n);
  /** By number of places. */
  private readonly small: number[] = [];
  /** The sum of what `Exact` cannot hold. */
  private inexact: number | undefined;

  add(plain: string): void {
    if (plain.length > SAFE_DIGITS || plain.includes('e') || plain.includes('E') || plain.endsWith('y')) {
      const exact = Exact.of(plain);
      if (exact) this.large = this.large.plus(exact);
      else this.inexact = (this.inexact ?? 0) + Number(plain);
      return;
    }
    const point = plain.indexOf('.');
    this.addShort(Number(plain), point < 0 ? 0 : plain.length - point - 1);
  }

  /** Adds a number of at most fifteen digits, so many of which are after its point, unless that is not known (-1). */
  addShort(number: number, places: number): boolean {
    if (places < 0) return false;
    const sum = (this.small[places] ?? 0) + Math.round(number * POWERS_OF_TEN[places]);
    const isSafe = Math.abs(sum) < POWERS_OF_TEN[SAFE_DIGITS];
    if (!isSafe) this.large = this.large.plus(new Exact(BigInt(sum), places));
    this.small[places] = isSafe ? sum : 0;
    return true;
  }

  /** Plain decimal text, an infinity or `NaN`. */
  toString(): string {
    if (this.inexact) return `${this.inexact}`;
    if (Number.isNaN(this.inexact)) return 'NaN';
    return `${this.small.reduce((total, units, places) => total.plus(new Exact(BigInt(units), places)), this.large)}`;
  }
}

/** Negative, zero or positive, by all the digits of two plain decimals. */
export function comparePlain(a: string, b: string): number {
  const [first, second] = [a, b]
    .map((plain) => (plain.endsWith('Infinity') ? `${plain.slice(0, -8)}1e${Number.MAX_SAFE_INTEGER}` : plain))
    .map(parseDecimal);
  const signOf = ({ negative, digits }: Decimal): number => (digits === '' ? 0 : negative ? -1 : 1);
  if (signOf(first) !== signOf(second)) return signOf(first) - signOf(second);
  const magnitude = first.digits.length + first.exponent - (second.digits.length + second.exponent);
  return signOf(first) * (magnitude || Number(first.digits > second.digits) - Number(first.digits < second.digits));
}
