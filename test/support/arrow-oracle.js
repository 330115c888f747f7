// Checks ttable's output against the expected values in Arrow's integration JSON files. The output is parsed back into
// values here, so the check shares no code with ttable's formatters.
import assert from 'node:assert/strict';

const NANOSECONDS = {
  SECOND: 10n ** 9n,
  MILLISECOND: 10n ** 6n,
  MICROSECOND: 1000n,
  NANOSECOND: 1n,
  DAY: 86_400n * 10n ** 9n,
};

/** Parses JSON without loss: numbers stay strings, and objects become lists of `[key, value]`. */
export function parseExactly(json) {
  const tokens = json.match(/"(?:[^"\\]|\\.)*"|[[\]{}]|[^\s,:[\]{}]+/g);
  const next = () => {
    const token = tokens.shift();
    if (token !== '[' && token !== '{') return /^[-\d]/.test(token) ? token : JSON.parse(token);
    const items = [];
    while (tokens[0] !== ']' && tokens[0] !== '}') items.push(token === '{' ? [next(), next()] : next());
    tokens.shift();
    return items;
  };
  return next();
}

function secondsAsNanoseconds(text = '0') {
  const [whole, fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(9, '0'));
}

function clock(hours = 0, minutes = 0, seconds = '0') {
  return (BigInt(hours) * 60n + BigInt(minutes)) * 60n * NANOSECONDS.SECOND + secondsAsNanoseconds(seconds);
}

function instant(text) {
  const [, date, time = ''] = /^([^T]+)(?:T([^Z]+))?/.exec(text);
  return BigInt(Date.parse(`${date}T00:00:00Z`)) * NANOSECONDS.MILLISECOND + (time ? clock(...time.split(':')) : 0n);
}

function period(text) {
  const [, sign, years = 0, months = 0, days = 0, ...time] =
    /^(-?)P(?:(-?\d+)Y)?(?:(-?\d+)M)?(?:(-?\d+)D)?(?:T(?:(-?\d+)H)?(?:(-?\d+)M)?(?:(-?[\d.]+)S)?)?$/.exec(text);
  return [12 * years + Number(months), Number(days), clock(...time) * (sign ? -1n : 1n)];
}

function viewBytes(column, index) {
  const { INLINED, BUFFER_INDEX, OFFSET, SIZE } = column.VIEWS[index];
  return (
    INLINED ?? Buffer.from(column.VARIADIC_DATA_BUFFERS[BUFFER_INDEX], 'hex').subarray(OFFSET, OFFSET + Number(SIZE))
  );
}

/** Asserts that `actual` is value `index` of an integration column. */
export function assertValue(actual, field, column, index, dictionaries) {
  const { type, children, dictionary } = field;
  const child = (value, at, position, parent = field, parentColumn = column) =>
    assertValue(value, parent.children[at], parentColumn.children[at], position, dictionaries);
  if (type.name === 'null' || Number(column.VALIDITY?.[index]) === 0) return assert.equal(actual, null);
  const raw = column.DATA?.[index];
  if (dictionary) {
    const [values] = dictionaries.find(({ id }) => id === dictionary.id).data.columns;
    return assertValue(actual, { type, children }, values, Number(raw), dictionaries);
  }
  const hex = (bytes) => `0x${(typeof bytes === 'string' ? bytes : bytes.toString('hex')).toLowerCase()}`;
  const [start, end] =
    type.name === 'fixedsizelist'
      ? [index * type.listSize, (index + 1) * type.listSize]
      : [column.OFFSET?.[index], column.OFFSET?.[index + 1]].map(Number);
  if (field.metadata?.some(({ value }) => value === 'arrow.uuid'))
    return assert.deepEqual(
      [hex(actual.replaceAll('-', '')), actual.split('-').map((part) => part.length)],
      [hex(raw), [8, 4, 4, 4, 12]],
    );
  const ticks = () => BigInt(raw) * NANOSECONDS[type.unit];
  switch (type.name.replace(/^large|^fixedsize/, '')) {
    case 'int':
    case 'utf8':
    case 'bool':
      return assert.equal(actual, raw);
    case 'floatingpoint':
      return type.precision === 'DOUBLE'
        ? assert.equal(Number(actual), Number(raw))
        : assert.equal(Math.fround(actual), Math.fround(raw));
    case 'decimal':
      return assert.deepEqual(
        [BigInt(actual.replace('.', '')), actual.split('.')[1]?.length ?? 0],
        [BigInt(raw), Number(type.scale)],
      );
    case 'binary':
      return assert.equal(actual, hex(raw));
    case 'binaryview':
      return assert.equal(actual, hex(viewBytes(column, index)));
    case 'utf8view':
      return assert.equal(actual, viewBytes(column, index).toString());
    case 'date':
    case 'timestamp':
      return assert.deepEqual([instant(actual), actual.endsWith('Z')], [ticks(), Boolean(type.timezone)]);
    case 'time':
      return assert.equal(clock(...actual.split(':')), ticks());
    case 'duration':
      return assert.equal(period(actual)[2], ticks());
    case 'interval': {
      const {
        months = 0,
        days = 0,
        milliseconds = 0,
        nanoseconds = 0,
      } = type.unit === 'YEAR_MONTH' ? { months: raw } : raw;
      return assert.deepEqual(period(actual), [
        Number(months),
        Number(days),
        BigInt(milliseconds) * NANOSECONDS.MILLISECOND + BigInt(nanoseconds),
      ]);
    }
    case 'list':
      assert.equal(actual.length, end - start);
      for (const [at, item] of actual.entries()) child(item, 0, start + at);
      return;
    case 'listview':
      assert.equal(actual.length, Number(column.SIZE[index]));
      for (const [at, item] of actual.entries()) child(item, 0, start + at);
      return;
    case 'runendencoded':
      return child(
        actual,
        1,
        column.children[0].DATA.findIndex((runEnd) => runEnd > index),
      );
    case 'map':
      assert.equal(actual.length, end - start);
      for (const [at, entry] of actual.entries())
        for (const side of [0, 1]) child(entry[side], side, start + at, children[0], column.children[0]);
      return;
    case 'struct':
      assert.deepEqual(
        actual.map(([name]) => name),
        children.map(({ name }) => name),
      );
      for (const [at, [, member]] of actual.entries()) child(member, at, index);
      return;
    case 'union':
      return child(actual, type.typeIds.indexOf(column.TYPE_ID[index]), type.mode === 'DENSE' ? start : index);
    default:
      assert.fail(`no check for ${type.name}`);
  }
}
