// Guesses how a column of numbers is written: its decimal mark, its unit, and what a suffix such as `M` stands for.
import { asAscii, readDuration, readNumber, readSize, readThousandths, splitAmount } from '../number/amounts.js';
import { plainNumeral, readsAsNumeral } from '../number/numbers.js';
import { isClearSize, isCommonUnit, readMultiplied, splitMeasurement, unitOf } from '../number/units.js';
import { MEANINGS } from './meaning.js';
import { type ColumnSample, type Doubt, type Guess, PLAIN_TEXT, withDoubt } from './sample.js';

/** If there are at least this many values, and all look like `1.250`, the dot is a decimal point beyond doubt. */
const CONCLUSIVE_VALUE_COUNT = 20;
/** Column names that say what a suffix means, where the values do not. */
const SIZE_NAME = /size|byte|mem|disk|used|avail|free|capacity|storage|heap|swap|^(?:rss|res|virt|shr|vsz|\d+)$/i;
const COUNT_NAME = /count|views|follow|subscri|like|download|users|visit|popul|revenue|sales|salary|price|cap$|stars/i;
const DURATION_NAME =
  /(?:^|[^a-z])(?:age|time|took|spent|wait|ttl|eta)(?:$|[^a-z])|duration|elapsed|uptime|timeout|interval|seen/i;

/** True if text can become a number without loss. Codes such as `01234` and `+77` cannot. */
export function isBareNumber(text: string): boolean {
  return /^-?(?!0[\d ])\d[\d.,' \u00a0\u202f]*(?:[eE][-+]?\d+)?$/.test(text.trim());
}

/** Returns the digits of a number, whatever stands around them: `1,200` for `$1,200`, `1,200 kg` or `1,200k`. */
function numeralIn(value: string): string | undefined {
  return (splitAmount(value) ?? splitAmount(splitMeasurement(value)?.[0] ?? value.replace(/(?<=\d) ?[a-z]+$/i, '')))
    ?.numeral;
}

export function guessNumber({ values, areQuoted, hintsComma }: ColumnSample): Guess {
  const numbers = values.filter((value) => MEANINGS.point.read(value) !== undefined);
  const parses = numbers.flatMap((value) => numeralIn(value) ?? []).map((text) => ({ text, ...readsAsNumeral(text) }));
  const points = parses.filter(({ point, comma }) => point && !comma);
  const commas = parses.filter(({ point, comma }) => comma && !point);
  const ambiguous = parses
    .filter(({ text, point, comma }) => point && comma && /[.,]/.test(text))
    .map(({ text }) => text);
  const isUnproven = points.length + commas.length === 0;
  const hasMixedSpelling = points.length > 0 && commas.length > 0;
  const isComma = commas.length > points.length || (isUnproven && ambiguous.length > 0 && hintsComma);
  const units = [...new Set(numbers.map(unitOf))].filter((unit) => unit !== '');
  const areDecimals =
    ambiguous.length >= CONCLUSIVE_VALUE_COUNT &&
    ambiguous.length === parses.length &&
    ambiguous.every((text) => text.includes('.'));
  const usesPoint = units.some((unit) => /[$£¥₹]/.test(unit)) && ambiguous.every((text) => text.includes(','));
  const doubts: Doubt[] = [];
  if (ambiguous.length > 0 && (hasMixedSpelling || (isUnproven && !areDecimals && !usesPoint))) {
    const cause = `the separator in ${ambiguous[0]} could mark thousands or decimals, and the number is read as ${Number(plainNumeral(ambiguous[0], isComma))}`;
    doubts.push({ topic: 'spelling', cause, type: isComma ? 'number' : 'number-comma' });
  }
  if (units.length > 1) {
    const cause = `amounts in ${units[0]} and in ${units[1]} are compared by their numbers alone`;
    doubts.push({ topic: 'mixed', cause, type: 'text', value: numbers.find((value) => unitOf(value) === units[1]) });
  }
  const { point, comma, quotedPoint, quotedComma } = MEANINGS;
  const unit = units.length > 0 && splitAmount(`1${units[0]}`) ? units[0] : undefined;
  return {
    meaning: areQuoted ? (isComma ? quotedComma : quotedPoint) : isComma ? comma : point,
    label: (unit ? (unit === '%' ? 'percent' : 'money') : 'number') + (isComma ? ', with a decimal comma' : ''),
    doubts,
    isAmbiguous: isUnproven,
    hasMixedSpelling,
    provesPoint: points.length > 0 && commas.length === 0,
    isBare: doubts.length === 0 && values.every((value) => isBareNumber(value) && plainNumeral(value.trim())),
  };
}

/**
 * Guesses numbers with a unit of the user's own. Several units are a doubt if they are common ones, as in `5 lb` and
 * `2 kg`, or differ by a metric prefix, as in `8 nM` and `2 mM`. Otherwise they are only words after numbers, as in
 * `12 Main` and `3 High`, and the column is text.
 */
export function guessMeasures(sample: ColumnSample): Guess {
  const measured = sample.values.filter(splitMeasurement);
  const units = [...new Set(measured.map(unitOf))];
  const ofFirstUnit = measured.filter((value) => unitOf(value) === units[0]);
  const share = sample.weigh(ofFirstUnit) / sample.weigh(measured);
  const isMostlyOneUnit = units.length === 1 || (units.length === 2 && (share >= 0.9 || share <= 0.1));
  const bases = new Set(units.map((unit) => unit.replace(/^[pnµμumckKMGT](?=.)/, '')));
  const areUnits =
    bases.size < units.length || measured.some((value) => isCommonUnit(splitMeasurement(value)?.[1] ?? ''));
  return isMostlyOneUnit || areUnits ? guessNumber(sample) : PLAIN_TEXT;
}

/** Guesses plain numbers mixed with values such as `250m`, which then means 0.25, as in Kubernetes CPU limits. */
export function guessThousandths({ values }: ColumnSample): Guess {
  const example = values.find(readThousandths) ?? '';
  const cause = `${example} could be thousandths or a size, and is read as ${readThousandths(example)}`;
  const hasLargeNumbers = values.some((value) => /^\d{4,}$/.test(value));
  const guess = { meaning: MEANINGS.thousandths, label: 'number' };
  return withDoubt(guess, hasLargeNumbers && { topic: 'suffix', cause, type: 'size' });
}

/**
 * Guesses durations. If `m` is the only suffix, it could as well be metres or thousandths, so the column's name decides.
 */
export function guessDuration(sample: ColumnSample): Guess {
  const { name, values } = sample;
  const durations = values.filter((value) => value !== '0' && readDuration(value) !== undefined);
  const isLoneM = durations.every((value) => splitMeasurement(value)?.[1] === 'm');
  if (!isLoneM || DURATION_NAME.test(name)) return { meaning: MEANINGS.duration, label: 'duration' };
  return /cpu/i.test(name) ? guessThousandths(sample) : guessNumber(sample);
}

/**
 * Guesses a column in which every suffix could be that of a size. It is a size only on evidence: a suffix such as `MB`
 * or `Gi`, the mix of letters that `du -h` or `top` prints, or the column's name.
 */
export function guessSize(sample: ColumnSample): Guess {
  const { name, values } = sample;
  // Values such as `1A` or `3C` show that `12B` is a seat, not 12 bytes.
  if (values.some((value) => /^\d+[ACDF]$/.test(value))) return PLAIN_TEXT;
  const size: Guess = { meaning: MEANINGS.size, label: 'size' };
  const sizes = values.filter((value) => readNumber(value) === undefined && readSize(value) !== undefined);
  if (sizes.some(isClearSize)) return size;
  const suffixes = new Set(sizes.map((value) => /\d ?([a-z]+)/i.exec(asAscii(value))?.[1] ?? ''));
  const hasOnly = (letters: string): boolean => [...suffixes].every((suffix) => letters.split(' ').includes(suffix));
  const isSizeName = SIZE_NAME.test(name);
  // `500 g`, `5 mi` and `300 K` are measurements. Tools that print sizes with one letter put no space before it.
  const isSpaced = suffixes.size === 1 && !suffixes.has('B') && sizes.every((value) => /\d /.test(value));
  const isOwnUnit = suffixes.size === 1 && /^[gmtp]/.test([...suffixes][0]) && !/mem|heap|res|virt/i.test(name);
  if (isOwnUnit || isSpaced || suffixes.has('mi')) return guessMeasures(sample);
  const areMultipliers = sizes.every((value) => readMultiplied(value));
  // There are no fractions of a byte, so `1.1B` is billions. A lower-case `k` is 1,000, as `df -H` prints it.
  const hasBillions = sizes.some((value) => /\d[.,]\d+B/.test(value));
  const isCount = hasBillions || suffixes.has('k') || (COUNT_NAME.test(name) && !isSizeName);
  if (areMultipliers && isCount) return guessNumber(sample);
  if (isSizeName || !hasOnly('k K m M B') || sizes.some((value) => /\.0[KM]/.test(value))) return size;
  const bytes = sizes.filter((value) => value.endsWith('B'));
  if (bytes.some((value) => !/^[1-9]B/.test(value)) || hasOnly('B')) return size;
  const [example = sizes[0]] = bytes;
  const cause = `${example} could be a size or a plain number, and is read as ${readSize(example)} bytes`;
  return withDoubt(size, { topic: 'suffix', cause, type: 'number', onlyIf: bytes.length > 0 ? undefined : 'measured' });
}
