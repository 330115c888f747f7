// Formats Arrow's floats and decimals as text.

/** Formats a double as JavaScript does, except that negative zero keeps its sign. */
export function float64Text(value: number): string {
  return Object.is(value, -0) ? '-0' : `${value}`;
}

const SMALLEST_NORMAL_FLOAT32 = 2 ** -126;
/**
 * Any decimal with this many significant digits survives a round trip through a normal float32. Fewer digits need not
 * be tried, since a shorter result is this one without its trailing zeros.
 */
const FLOAT32_DIGITS = 6;
/** The largest power of ten whose product with a float32 is always exact in a double. */
const MAX_EXACT_SCALE = 1e12;

/** Returns the shortest decimal that reads back as the same float32. */
export function plainFloat32Text(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return float64Text(value);
  for (let digits = Math.abs(value) < SMALLEST_NORMAL_FLOAT32 ? 1 : FLOAT32_DIGITS; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return `${candidate}`;
  }
}

/** A faster equivalent of `plainFloat32Text`. Values below a million are rounded by arithmetic where possible. */
export function float32Text(value: number): string {
  const magnitude = Math.abs(value);
  const isEveryday = magnitude > 0 && magnitude < 10 ** FLOAT32_DIGITS;
  for (let scale = 1; isEveryday && scale <= MAX_EXACT_SCALE; scale *= 10) {
    const candidate = Math.round(magnitude * scale) / scale;
    if (Math.fround(candidate) === magnitude) return `${Math.sign(value) * candidate}`;
  }
  return plainFloat32Text(value);
}

/** Formats the bits of a float16 as the equal float32, because the shortest float16 form would show 65504 as 65500. */
export function float16Text(bits: number): string {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  let magnitude = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  if (exponent === 0x1f) magnitude = fraction === 0 ? Infinity : Number.NaN;
  return float32Text(bits & 0x8000 ? -magnitude : magnitude);
}

/** Reads a little-endian two's complement integer of `size` bytes, which is 4 or a multiple of 8. */
export function readSigned(view: DataView, start: number, size: number): bigint {
  if (size === 4) return BigInt(view.getInt32(start, true));
  let value = view.getBigInt64(start + size - 8, true);
  for (let at = start + size - 16; at >= start; at -= 8) value = (value << 64n) | view.getBigUint64(at, true);
  return value;
}

/** No Arrow decimal has more digits than this, so a larger scale is written as an exponent. */
const MAX_DECIMAL_DIGITS = 76;

export function decimalText(unscaled: bigint, scale: number): string {
  if (Math.abs(scale) > MAX_DECIMAL_DIGITS) return `${unscaled}e${-scale}`;
  if (scale <= 0) return unscaled === 0n ? '0' : `${unscaled}${'0'.repeat(-scale)}`;
  const digits = `${unscaled < 0n ? -unscaled : unscaled}`.padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
