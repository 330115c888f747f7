import { ZERO } from '../../base/ascii.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { twoDigits } from '../../value/time/time-text.js';

/** Writes times in the local zone. A log has many rows in a minute, so the calendar is consulted once for each minute. */
export class LocalClock {
  /** The date of the current time, as `2031-03-04`. */
  date = '';
  /** Its zone, as `UTC+01:00`. */
  zone = '';
  /** Both of those. */
  day = '';
  private minute = Number.NaN;
  private millisInMinute = 0;
  private readonly text = Buffer.from('00:00:00.000');

  /** Sets the current time, in seconds from 1970. */
  set(seconds: number): void {
    // A double holds these times to a fraction of a microsecond, so .012 may arrive as .0119999.
    const millis = Math.floor(seconds * 1000 + 0.0005);
    const minute = Math.floor(millis / 60_000);
    this.millisInMinute = (millis - minute * 60_000) | 0;
    if (minute === this.minute) return;
    const at = new Date(minute * 60_000);
    const ahead = -Math.round(at.getTimezoneOffset());
    const offset = `${twoDigits(Math.floor(Math.abs(ahead) / 60))}:${twoDigits(Math.abs(ahead) % 60)}`;
    this.minute = minute;
    this.text.write(`${twoDigits(at.getHours())}:${twoDigits(at.getMinutes())}`);
    this.date = `${at.getFullYear()}-${twoDigits(at.getMonth() + 1)}-${twoDigits(at.getDate())}`;
    this.zone = ahead === 0 ? 'UTC' : `UTC${ahead > 0 ? '+' : '-'}${offset}`;
    this.day = `${this.date} ${this.zone}`;
  }

  /** Writes the time of day, as `09:00:01.012`. A fraction of zero is left out unless `showsMillis`. */
  write(out: ByteWriter, showsMillis: boolean): void {
    const millis = this.millisInMinute % 1000;
    const seconds = (this.millisInMinute - millis) / 1000;
    const { text } = this;
    text[6] = ZERO + ((seconds / 10) | 0);
    text[7] = ZERO + (seconds % 10);
    text[9] = ZERO + ((millis / 100) | 0);
    text[10] = ZERO + (((millis / 10) | 0) % 10);
    text[11] = ZERO + (millis % 10);
    out.copy(text, 0, showsMillis || millis > 0 ? text.length : '00:00:00'.length);
  }
}
