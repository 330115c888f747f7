import type { FormatReader } from '../contract.js';

/** The base of a reader that passes its input to another, which it may replace. It reports that reader's state. */
export abstract class WrappingReader {
  constructor(protected reader: FormatReader) {}

  get line(): number | undefined {
    return this.reader.line;
  }

  get keepsNothing(): boolean {
    return this.reader.keepsNothing === true;
  }

  get maxWaitMs(): number | undefined {
    return this.reader.maxWaitMs;
  }
}
