// Decimal arithmetic and comparison without rounding, so that 0.1 + 0.2 is 0.3 and long integers keep every digit.
import { type Decimal, POWERS_OF_TEN, parseDecimal } from './numbers.js';

/** A number with a larger exponent, positive or negative, has too many digits to be worth writing out in full. */
const MAX_EXPONENT = 1000;
/** A double holds any integer of this many digits exactly, and also the sum of several of them. */
const SAFE_DIGITS = 15;
const PLAIN = /^(-?\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** `nearest` rounds a half away from zero. `down` and `up` round towards negative and positive infinity. */
export type Rounding = 'nearest' | 'down' | 'up';

function magnitudeOf(units: bigint): bigint {
  return units < 0n ? -units : units;
}

/** An arbitrary-precision decimal, `units / 10^places`. Trailing zeros are preserved, so `1.50` stays `1.50`. */
export class Exact {
  constructor(
    readonly units: bigint,
    readonly places = 0,
  ) {}

  /** Parses plain decimal text. Returns undefined for an infinity, or for an exponent beyond `MAX_EXPONENT`. */
  static of(plain: string): Exact | undefined {
    const [text, whole, fraction = '', power = '0'] = PLAIN.exec(plain) ?? [];
    if (!text || Math.abs(Number(power)) > MAX_EXPONENT) return undefined;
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

  /** Returns the quotient, rounded to `digits` significant digits. The divisor must not be zero. */
  dividedBy(divisor: Exact, digits: number): Exact {
    // The truncated quotient has at least one digit more than is kept, which is all that rounding needs.
    const shift = digits + 1 + `${divisor.units}`.length;
    const units = (this.units * 10n ** BigInt(shift)) / divisor.units;
    const places = this.places - divisor.places + shift;
    return new Exact(units, places).rounded(places - (`${magnitudeOf(units)}`.length - digits), 'nearest');
  }

  /** Returns the remainder, which has the sign of this number. The divisor must not be zero. */
  remainder(divisor: Exact): Exact {
    const [own, other] = [this.plus(new Exact(0n, divisor.places)), divisor.plus(new Exact(0n, this.places))];
    return new Exact(own.units % other.units, own.places);
  }

  /** Rounds to this many decimal places. With -2, it rounds to hundreds. */
  rounded(wanted: number, rounding: Rounding): Exact {
    const places = Math.min(this.places, Math.max(wanted, -2 * MAX_EXPONENT));
    const step = 10n ** BigInt(this.places - places);
    const rest = this.units % step;
    const sign = this.units < 0n ? -1n : 1n;
    const movesOut = rounding === 'nearest' ? 2n * rest * sign >= step : rounding === 'up' ? rest > 0n : rest < 0n;
    const units = this.units / step + (movesOut ? sign : 0n);
    return places < 0 ? new Exact(units * 10n ** BigInt(-places)) : new Exact(units, places);
  }

  negated(): Exact {
    return new Exact(-this.units, this.places);
  }

  /** Returns the number as text, without trailing zeros in its fraction. */
  shortest(): string {
    return this.places > 0 ? `${this}`.replace(/\.?0*$/, '') : `${this}`;
  }

  toString(): string {
    const { units, places } = this;
    const digits = `${magnitudeOf(units)}`.padStart(places + 1, '0');
    return (units < 0n ? '-' : '') + (places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
  }
}

/**
 * A sum of decimals without rounding error. For speed, short decimals are added as scaled integers in a double, and
 * moved to a bigint only before the double would lose precision.
 */
export class ExactSum {
  private large = new Exact(0n);
  /** The subtotals of short decimals. `small[p]` is the sum of those with `p` decimal places, multiplied by `10^p`. */
  private readonly small: number[] = [];
  /** The sum of the values that `Exact` cannot represent: infinities, and numbers with extreme exponents. */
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

  /**
   * Adds a number that has at most 15 digits, `places` of them after the point. If `places` is -1 (unknown), adds
   * nothing and returns false.
   */
  addShort(number: number, places: number): boolean {
    if (places < 0) return false;
    this.addUnits(Math.round(number * POWERS_OF_TEN[places]), places);
    return true;
  }

  /** Adds `units` divided by ten to the power of `places`. It must be an integer below 8e15 in size. */
  addUnits(units: number, places: number): void {
    const sum = (this.small[places] ?? 0) + units;
    const isSafe = Math.abs(sum) < POWERS_OF_TEN[SAFE_DIGITS];
    if (!isSafe) this.large = this.large.plus(new Exact(BigInt(sum), places));
    this.small[places] = isSafe ? sum : 0;
  }

  merge(other: ExactSum): void {
    this.large = this.large.plus(other.exactPart());
    if (other.inexact !== undefined) this.inexact = (this.inexact ?? 0) + other.inexact;
  }

  private exactPart(): Exact {
    return this.small.reduce((total, units, places) => total.plus(new Exact(BigInt(units), places)), this.large);
  }

  /** Returns the sum as plain decimal text, or as `Infinity`, `-Infinity` or `NaN`. */
  toString(): string {
    if (this.inexact) return `${this.inexact}`;
    if (Number.isNaN(this.inexact)) return 'NaN';
    return `${this.exactPart()}`;
  }
}

/**
 * Compares two plain decimals exactly. The result is negative if `a < b`, zero if they are equal, and otherwise
 * positive.
 */
export function comparePlain(a: string, b: string): number {
  const [first, second] = [a, b]
    .map((plain) => (plain.endsWith('Infinity') ? `${plain.slice(0, -8)}1e${Number.MAX_SAFE_INTEGER}` : plain))
    .map(parseDecimal);
  const signOf = ({ negative, digits }: Decimal): number => (digits === '' ? 0 : negative ? -1 : 1);
  if (signOf(first) !== signOf(second)) return signOf(first) - signOf(second);
  const magnitude = first.digits.length + first.exponent - (second.digits.length + second.exponent);
  return signOf(first) * (magnitude || Number(first.digits > second.digits) - Number(first.digits < second.digits));
}
