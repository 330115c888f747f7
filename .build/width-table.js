// Makes the table that lib/kernel/constants/width-steps.ts describes, by asking string-width about every code point.
import { readFileSync } from 'node:fs';
import stringWidth from 'string-width';

const LAYOUT_FILE = 'lib/kernel/constants/width-steps.ts';
const { CLASS_BITS, STARTS_GRAPHEME, STATE_SHIFT } = await import(
  `data:text/javascript,${encodeURIComponent(readFileSync(LAYOUT_FILE, 'utf8'))}`
);

/** Control characters, line separators and bidirectional controls, which are never printed as they are. */
const UNSAFE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/;
/** Marks, invisible characters, Hangul jamo, and the letters that Unicode lets attach to a neighbour. */
const JOINING =
  /[\p{M}\p{Cf}\p{Cs}\p{Cn}\p{DI}\p{Gr_Ext}\u0d4e\u0e33\u0eb3\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff\u{11000}-\u{11fff}\u{16d40}-\u{16d7f}]/u;
/** Marks that only attach to the letter before them. Other marks may join two letters, by rules that vary with Unicode's version. */
const PLAIN_MARK = /(?=[\p{Mn}\p{Me}])[\p{sc=Inherited}\0-\u08ff\p{sc=Thai}\p{sc=Lao}]/u;
const [SELECTOR, JOINER, KEYCAP, TONE] = ['\ufe0f', '\u200d', '\u20e3', '\u{1f3fd}'];
/** The most zero-width joiners in an emoji that the table measures. string-width stops recognising much longer ones. */
const MAX_JOINERS = 4;
/** Code points are classified in runs of this many. */
const RUN = 16;

/** Describes how a code point affects width. Code points with equal descriptions form one class. */
function classOf(character, width = stringWidth(character)) {
  if (UNSAFE.test(character)) return { kind: 'unsafe' };
  const kind = { [SELECTOR]: 'selector', [JOINER]: 'joiner', [KEYCAP]: 'keycap' }[character];
  if (kind) return { kind };
  if (/\p{EMod}/u.test(character)) return { kind: 'tone' };
  if (/\p{RI}/u.test(character)) return { kind: 'flag', width, character };
  if (JOINING.test(character)) return { kind: PLAIN_MARK.test(character) ? 'mark' : 'joining' };
  if (!/[\p{Emoji}\p{ExtPict}]/u.test(character)) return { kind: 'alone', width };
  const [selected, toned, capped] = [SELECTOR, TONE, KEYCAP].map((next) => stringWidth(character + next));
  return { kind: 'alone', width, selected, toned, capped, joins: /\p{ExtPict}/u.test(character) ? 0 : undefined };
}

/**
 * Returns the state after a code point of class `next`, or undefined if the text must be measured by string-width.
 * A state's `width` is the width so far of the grapheme being read.
 */
function stateAfter(state, next) {
  const { width, joins } = state;
  if (state.kind === 'joiner') return next.joins === 0 ? { kind: 'joined', width, joins } : undefined;
  if (next.kind === 'flag' && state.kind === 'flag') return { width: stringWidth(state.character + next.character) };
  if (next.kind === 'alone' || next.kind === 'flag') return { ...next, starts: true };
  if (next.kind === 'joiner') return joins < MAX_JOINERS ? { kind: 'joiner', width: 2, joins: joins + 1 } : undefined;
  if (next.kind === 'keycap') return state.capped === 2 && width === 1 ? { width: 2 } : undefined;
  if (next.kind === 'mark') return ['alone', 'marked'].includes(state.kind) ? { kind: 'marked', width } : undefined;
  if (next.kind !== 'selector' && next.kind !== 'tone') return undefined;
  if (state.kind === 'joined') return { width, joins };
  if (state.kind !== 'alone') return undefined;
  if (next.kind === 'tone') return { width: state.toned ?? width, joins };
  return { width: state.selected ?? width, joins, capped: state.capped };
}

/** Returns a list, and a function that gives a value's index in it, adding the value if it is new. `first` has index 1. */
function numbering(first) {
  const things = [undefined, first];
  const numbers = new Map([[JSON.stringify(first), 1]]);
  const numberOf = (thing) => {
    const key = JSON.stringify(thing);
    if (!numbers.has(key)) numbers.set(key, things.push(thing) - 1);
    return numbers.get(key);
  };
  return [things, numberOf];
}

/**
 * Returns the class of each of the RUN code points from `first`, or a single class if they all share it.
 * Most runs do, and then at most one call of string-width is needed.
 */
function classesOfRun(first) {
  const characters = Array.from({ length: RUN }, (_, at) => String.fromCodePoint(first + at));
  const text = characters.join('');
  if (/^[\p{Cn}\p{Cs}]*$/u.test(text) && !/\p{ExtPict}/u.test(text)) return [{ kind: 'joining' }];
  const width = /^[\p{L}\p{Co}]*$/u.test(text) && !JOINING.test(text) && stringWidth(text) / RUN;
  return width === 1 || width === 2 ? [classOf(characters[0], width)] : characters.map((own) => classOf(own));
}

export default function widthTable() {
  const [classes, classNumber] = numbering({ kind: 'unsafe' });
  const ranges = [];
  for (let first = 0, latest; first < 0x110000; first += RUN) {
    for (const [at, number] of classesOfRun(first).map(classNumber).entries()) {
      if (number !== latest) ranges.push(((first + at) << CLASS_BITS) | number);
      latest = number;
    }
  }
  if (classes.length > 1 << CLASS_BITS) throw new Error('there are too many classes of code point for CLASS_BITS');

  const [states, stateNumber] = numbering({});
  const steps = [];
  for (let from = 1; from < states.length; from++) {
    for (let by = 1; by < classes.length; by++) {
      const { starts, ...to } = stateAfter(states[from], classes[by]) ?? {};
      const gain = starts ? STARTS_GRAPHEME | to.width : to.width - states[from].width;
      steps[(from << CLASS_BITS) | by] = gain >= 0 ? (stateNumber(to) << STATE_SHIFT) | gain : 0;
    }
  }
  const outputs = { WIDTH_RANGES: Int32Array.from(ranges), WIDTH_STEPS: Uint16Array.from(steps) };
  return { inputs: [LAYOUT_FILE], outputs };
}
