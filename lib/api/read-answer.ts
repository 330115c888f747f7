// Shows a question on the terminal and reads one line, for the prompts in prompts.ts.
import { drawFrame } from '../layout/draw.js';
import { boxNode, linesNode, textNode } from '../layout/nodes.js';
import type { Frame } from '../screen/frames.js';
import type { Input, Key } from '../screen/keys.js';
import { Screen } from '../screen/screen.js';
import type { InputStream } from '../screen/terminal.js';
import { colorDepth } from '../text/color.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth } from '../text/width.js';
import { wrap } from '../text/wrap.js';
import { ERROR } from '../widget/common.js';
import { asOneLine } from '../widget/edit.js';
import { type InputState, input } from '../widget/input.js';
import { needsPlainText, type TerminalOptions, terminalOf } from './interactive.js';

/** If the question leaves less room than this on its last line, the answer goes on the next. */
const MIN_ANSWER_WIDTH = 10;

export interface Question {
  text: string;
  /** The answer that an empty line stands for. */
  fallback?: string;
  isSecret?: boolean;
  validate(answer: string): string | undefined;
}

/** What passes from one prompt to the next on the same input. */
interface Channel {
  /** Settles when the latest prompt has closed. Two prompts that read at once would each get some of the keys. */
  idle: Promise<unknown>;
  /** Keys that were read together with the end of an answer. */
  typedAhead: Key[];
  /** True if the last key was a carriage return, so that a line feed after it is not another Enter. */
  isAfterReturn?: boolean;
}

/** By input stream. The controlling terminal's key is `process`. */
const channels = new WeakMap<object, Channel>();

function keyOf(given: Input): Key {
  return given.type === 'key'
    ? given.key
    : { name: 'paste', text: asOneLine(given.text), ctrl: false, alt: false, shift: false };
}

function frameOf(question: string, field: InputState, error: string | undefined, columns: number): Frame {
  const lines = wrap(question, columns, false);
  const label = displayWidth(lines.at(-1) ?? '') + MIN_ANSWER_WIDTH < columns ? lines.pop() : undefined;
  const root = boxNode(
    { flexDirection: 'column' },
    linesNode(lines),
    boxNode(
      { columnGap: 1 },
      label ? boxNode({ flexShrink: 0 }, linesNode([label])) : undefined,
      boxNode({ flexDirection: 'column', flexGrow: 1, flexBasis: 0 }, input.view(field)),
    ),
    error !== undefined && textNode(error, ERROR),
  );
  return drawFrame(root, columns, { depth: colorDepth('auto', true, process.env) });
}

/** Returns the text that changes a line from `before` to `after` without escape codes. */
function plainEdit(before: string, after: string): string {
  if (after.startsWith(before)) return after.slice(before.length);
  return before.startsWith(after) ? '\b \b'.repeat(displayWidth(before.slice(after.length))) : `\n${after}`;
}

function runPrompt(
  { text, fallback = '', isSecret, validate }: Question,
  options: TerminalOptions,
  channel: Channel,
): Promise<string | undefined> {
  const { signal } = options;
  if (signal?.aborted) return Promise.resolve(undefined);
  const terminal = terminalOf(options);
  const isPlain = needsPlainText(process.env);
  const question = makeSafe(text, { escapes: isPlain ? 'drop' : 'keep', newlines: true }).trimEnd();
  const lineWith = (answer = ''): string => `${question} ${isSecret ? '' : makeSafe(answer)}`;
  let field = input.create({ mask: isSecret });
  let error: string | undefined;
  let answer: string | undefined;
  let isDone = false;
  let echoed = '';

  return new Promise((resolve, reject) => {
    const echo = (line: string): void => {
      if (isPlain) terminal.write(plainEdit(echoed, line));
      echoed = line;
    };
    const close = (failure?: unknown): void => {
      signal?.removeEventListener('abort', cancel);
      screen.close();
      if (failure === undefined) resolve(answer);
      else reject(failure);
    };
    const finish = (result: string | undefined): void => {
      if (isDone) return;
      [isDone, answer] = [true, result];
      if (isPlain) terminal.write('\n');
      // Close only after the other keys of this read have reached `typedAhead`.
      queueMicrotask(close);
    };
    const cancel = (): void => finish(undefined);
    const submit = (): void => {
      const entered = field.value || fallback;
      error = validate(entered);
      if (error === undefined) {
        echo(lineWith(entered));
        finish(entered);
        return;
      }
      // A secret cannot be read, and so cannot be corrected.
      if (isSecret) field = input.create({ mask: true });
      if (isPlain) terminal.write(`\n${error}\n`);
      echoed = '';
    };
    const handle = (key: Key): void => {
      if (isDone) return void channel.typedAhead.push(key);
      const endsLine = key.name === 'enter' || (key.name === 'ctrl-j' && !channel.isAfterReturn);
      channel.isAfterReturn = key.name === 'enter';
      if (key.name === 'esc' || key.name === 'ctrl-c' || (key.name === 'ctrl-d' && field.value === '')) cancel();
      else if (endsLine) submit();
      else [field, error] = [input.update(field, key), undefined];
      if (!isDone) echo(lineWith(field.value));
      screen.redraw();
    };
    // For plain text the screen still reads keys, but its output is discarded.
    const screen = new Screen(isPlain ? { ...terminal, write() {} } : terminal, {
      keepLastFrame: true,
      view: ({ columns }, isFinal) =>
        isFinal ? { lines: [lineWith(answer).trimEnd()] } : frameOf(question, field, error, columns),
      onInput: (given) => handle(keyOf(given)),
      onAbort: close,
    });
    signal?.addEventListener('abort', cancel);
    try {
      echo(lineWith());
      for (const key of channel.typedAhead.splice(0)) handle(key);
      if (terminal.input?.readable === false) cancel();
    } catch (failure) {
      close(failure);
    }
  });
}

/** Resolves to a valid answer, or to `undefined` if the prompt is cancelled or its input ends. */
export function readAnswer(question: Question, options: TerminalOptions): Promise<string | undefined> {
  const stream: InputStream | undefined = options.input ?? (options.output && process.stdin);
  const channel = channels.get(stream ?? process) ?? { idle: Promise.resolve(), typedAhead: [] };
  channels.set(stream ?? process, channel);
  const answer = channel.idle.then(() => runPrompt(question, options, channel));
  // What a person typed ahead is only for a prompt that follows at once: later it could answer an unseen question.
  const forget = (): void => {
    if (!stream || stream.isTTY) setImmediate(() => channel.typedAhead.splice(0));
  };
  channel.idle = answer.then(forget, forget);
  return answer;
}
