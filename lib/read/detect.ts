import { chain } from '../batch/stage.js';
import { ARROW_HEAD, ArrowReader, looksLikeArrow } from './arrow/arrow-reader.js';
import { type FormatReader, type ReadContext, ReadFailure } from './contract.js';
import { Deferred, type Urgency } from './deferred.js';
import { JsonReader } from './json/json-reader.js';
import { jsonLayout } from './json/layout.js';
import { TokenReader } from './json/token-reader.js';
import { Utf8Checker } from './utf8.js';

function chooseTextReader(context: ReadContext, head: Buffer, urgency: Urgency): FormatReader | undefined {
  const { path } = context.options;
  if (path !== undefined) return new TokenReader(context, path.replace(/^\.|\.?\[\]$/g, ''));
  const layout = context.options.from === 'ndjson' ? 'lines' : jsonLayout(head.toString('latin1'), urgency);
  return layout && new JsonReader(context, layout);
}

/** The reader of one input, which finds the format from the first bytes unless the options name it. */
export function detectingReader(context: ReadContext): FormatReader {
  const { from = 'auto' } = context.options;
  return new Deferred((head, urgency) => {
    if (head.length < ARROW_HEAD && urgency !== 'ended' && !(urgency === 'paused' && head.includes('\n')))
      return undefined;
    if (looksLikeArrow(head) && (from === 'auto' || from === 'arrow')) return new ArrowReader(context);
    if (from === 'arrow') throw new ReadFailure('this is not Arrow IPC data; leave out --from to detect the format');
    const checker = new Utf8Checker(() => context.note('some bytes are not UTF-8, and are read as Windows-1252'));
    return chain(checker, new Deferred((text, textUrgency) => chooseTextReader(context, text, textUrgency)));
  });
}
