// Stops whatever feeds a stream that needs no more input, in such a way that `stream.pipeline` succeeds.
//
// Node has no call for this: to `pipeline`, a source that is destroyed before its end is a failure. So a stream is made
// to report its end first, and the loop that reads an iterable is left without an error.
import { type Duplex, type Readable, Transform, type Writable } from 'node:stream';

type Source = Readable & { _readableState?: { ended: boolean; endEmitted: boolean }; method?: unknown };

/** True if `write`, which is running, was called by the loop in which `stream.pipeline` reads an iterable. */
function isCalledByPipeline(write: Writable['write']): boolean {
  const trace = { stack: '' };
  Error.captureStackTrace(trace, write);
  return /^.*\n.*\bpumpToNode\b/.test(trace.stack);
}

/**
 * If `stream.pipeline` feeds `target` from an iterable, stops the iterable at its next item, and calls `end`. Throwing
 * from `write` is the only way out of that loop, and `pipeline` takes a thrown `undefined` for success.
 */
function stopIterable(target: Writable, end: () => void): void {
  const original = target.write;
  target.write = function write(...args: unknown[]): boolean {
    if (isCalledByPipeline(write)) {
      end();
      throw undefined;
    }
    target.write = original;
    return Reflect.apply(original, target, args);
  };
}

/** Every `pipe` into a stream adds a listener for this event. */
const isPipedInto = (stream: Readable): boolean => stream.listenerCount('unpipe') > 0;

/**
 * True if stopping `source` would harm something else: another reader, or a reply on the same connection, as to an HTTP
 * request or through a socket. `readers` is the number of its `data` listeners that are ours.
 */
function isShared(source: Source, readers: number): boolean {
  return (
    source.listenerCount('data') + source.listenerCount('readable') > readers ||
    typeof source.method === 'string' ||
    (!(source instanceof Transform) && isPipedInto(source))
  );
}

function endNow(source: Source): void {
  const state = source._readableState;
  if (!state || state.endEmitted || source.destroyed) return;
  source.pause();
  state.endEmitted = true;
  source.emit('end');
  source.destroy();
}

/** Stops what feeds a transform, and then the transform, without flushing it: its input is cut short. */
function stopTransform(transform: Transform): void {
  if (!isPipedInto(transform)) {
    stopIterable(transform, () => {
      transform.emit('finish');
      endNow(transform);
    });
    return;
  }
  // A stream does not know its sources, but on `finish` each one unpipes itself, and is named in that event.
  const sources: Readable[] = [];
  transform.on('unpipe', (source) => sources.push(source)).emit('finish');
  let left = sources.length;
  for (const source of sources) {
    source.once('end', () => --left === 0 && endNow(transform));
    stopStream(source, 0);
    // One that has to go on is read to its end.
    if (!source.destroyed) source.resume();
  }
}

function stopStream(source: Source, readers: number): void {
  if (source._readableState?.ended || isShared(source, readers)) return;
  if (!(source instanceof Transform)) endNow(source);
  else if (!source.writableEnded) stopTransform(source);
}

/**
 * Keeps track of what feeds `target`, and returns a function that stops it, now and in future. What cannot be stopped,
 * such as a program's own calls of `write`, goes on, so `target` must still accept input.
 */
export function sourceStopper(target: Duplex): () => void {
  const sources = new Set<Readable>();
  let isStopped = false;
  const stopStreams = (): void => {
    for (const source of sources) if (sources.delete(source)) stopStream(source, 1);
  };
  target.on('unpipe', (source) => sources.delete(source));
  target.on('pipe', (source) => {
    sources.add(source);
    if (isStopped) process.nextTick(stopStreams);
  });
  return () => {
    if (isStopped || target.writableEnded || target.destroyed) return;
    isStopped = true;
    stopIterable(target, () => target.end());
    stopStreams();
  };
}
