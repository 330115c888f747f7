// Parses a line of a plain text log, as Python, Log4j, Go, nginx and syslog write them.
import { lazy } from '../../base/lazy.js';
import { NO_SEVERITY, severityOf, severityOfWord } from '../../value/levels.js';

export interface TextEntry {
  /** The time as written. */
  time?: string;
  severity: number;
  /** The text between the time and the level, such as a thread's or a host's name. */
  context: string;
  message: string;
}

const CLOCK = String.raw`\d\d?:\d\d:\d\d(?:[.,]\d+)?`;
const ZONE = String.raw`(?:Z| ?[-+]\d\d:?\d\d| (?:UTC|GMT))?`;
/** A time at the start, in brackets or not: `2031-03-04 09:00:01,123`, `04-Mar-2031 09:00:01` or `Tue Mar  4 09:00:01 2031`. */
const TIME = lazy(
  () =>
    new RegExp(
      String.raw`^\[?(\d{4}[-/]\d\d[-/]\d\d[T ]${CLOCK}${ZONE}|\d\d?[-/ ][A-Z][a-z]{2}[-/ ]\d{4}[: ]${CLOCK}${ZONE}|(?:[A-Z][a-z]{2} ){1,2} ?\d\d? ${CLOCK}(?: \d{4}(?=[\] ]))?)\]?:?(?:\s+|$)`,
    ),
);
/** A word that may be a level: `ERROR`, `[warn]`, `<info>`, `error:` or Apache's `[core:error]`. */
const LEVEL_WORD = /(?<=^|[\s|\]])(?:[[<(](?:\w+:)? ?([A-Za-z]{3,11}) *[\]>)]:?|([A-Za-z]{3,11})(:|(?=[\s|]|$)))/g;
/** Only this many words may stand between the time and the level. Further on, `ERROR` is part of the message. */
const MAX_WORDS_BEFORE_LEVEL = 3;

/** Finds the level near the start of text. Unless it comes first, it must be in capitals, in brackets or before a colon. */
function findLevel(text: string, maxWords: number, mayBePlain: boolean): Omit<TextEntry, 'time'> | undefined {
  for (const { 0: found, 1: bracketed, 2: bare, 3: colon, index } of text.slice(0, 160).matchAll(LEVEL_WORD)) {
    const context = text.slice(0, index).replace(/^[\s|-]+|[\s|-]+$/g, '');
    if ((context.match(/\[[^\]]*\]|[^\s|-]\S*/g)?.length ?? 0) > maxWords) break;
    const word = bracketed ?? bare;
    // These are levels in some loggers' fields, but in a line of text they are ordinary words.
    const severity = /^(?:http|log|success|config)$/i.test(word) && !bracketed ? NO_SEVERITY : severityOfWord(word);
    const isMarked =
      bracketed ||
      colon ||
      bare === bare.toUpperCase() ||
      (mayBePlain && context === '' && bare === bare.toLowerCase());
    if (severity !== NO_SEVERITY && isMarked)
      return { severity, context, message: text.slice(index + found.length).replace(/^\s*(?:[|:-]\s+)?/, '') };
  }
  return undefined;
}

/** Returns the parts of a line that starts an entry, with a time or a level; or undefined for any other line. */
export function parseTextLine(line: string): TextEntry | undefined {
  if (/^\s/.test(line)) return undefined;
  // Kubernetes' own programs write `E0304 09:00:01.123456  7 file.go:12] message`.
  const [klog, letter, month, day, clock, place] =
    /^([IWEF])(\d\d)(\d\d) (\d\d:\d\d:\d\d\.\d+) +\d+ (\S+)\] /.exec(line) ?? [];
  if (klog) {
    const time = `${new Date().getFullYear()}-${month}-${day} ${clock}`;
    return { time, severity: severityOf(letter, 'letters'), context: place, message: line.slice(klog.length) };
  }
  // A syslog line may start with its priority, whose last three bits are the level.
  const [priority = '', number] = /^<(\d{1,3})>(?:1 )?/.exec(line) ?? [];
  const [stamp, time] = TIME().exec(line.slice(priority.length)) ?? [];
  if (stamp) {
    const rest = line.slice(priority.length + stamp.length);
    const severity = priority ? severityOf(`${Number(number) & 7}`) : NO_SEVERITY;
    const level = priority ? undefined : findLevel(rest, MAX_WORDS_BEFORE_LEVEL, true);
    return { time, severity, context: '', message: rest, ...level };
  }
  // A time of day has no date, so it gives no `time`, but a level may follow it.
  const [timeOfDay = ''] = /^\[?\d\d:\d\d:\d\d(?:[.,]\d+)?\]? +/.exec(line) ?? [];
  const level = findLevel(line.slice(timeOfDay.length), timeOfDay ? MAX_WORDS_BEFORE_LEVEL : 0, false);
  // `Error: refused` starts a stack trace, which belongs to the entry above.
  if (!level || /^[A-Z][a-z]+:/.test(line)) return undefined;
  const [later = '', laterTime] = TIME().exec(level.message) ?? [];
  return { ...level, time: laterTime, context: timeOfDay + level.context, message: level.message.slice(later.length) };
}
