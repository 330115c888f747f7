// The viewer's bottom line: the status bar, a prompt, or the question whether to overwrite a file.
import { plural } from '../../base/failure.js';
import { cut, cutAround, pad } from '../../text/cut.js';
import { makeSafe } from '../../text/safe.js';
import { styled } from '../../text/style.js';
import { displayWidth } from '../../text/width.js';
import { showLine } from '../../widget/edit.js';
import { spinnerGlyph } from '../../widget/spinner.js';
import { filterText } from '../data/filter.js';
import type { ColumnsInView } from './columns.js';
import { PROMPTS } from './prompts.js';
import type { Scene } from './scene.js';
import type { Prompt, ViewerState } from './state.js';
import { MESSAGE, STATUS } from './styles.js';

const GAP = '  ';

interface StatusLine {
  line: string;
  /** The screen column of the terminal's cursor, if the line is waiting for input. */
  cursor?: number;
}

function tableFacts(state: ViewerState, scene: Scene, inView: ColumnsInView): string[] {
  const { row, column, ordering, hidden, marks, follows, bounds } = state;
  const { rows, columns } = bounds;
  const filter = filterText(state.filter);
  const facts = [
    `${scene.isReading ? `${spinnerGlyph(scene.tick)} ` : ''}row ${Math.min(row + 1, rows)}/${rows}${filter ? ` of ${scene.arrangement.rows.count}` : ''}`,
    scene.about?.name ??
      `${inView.left > inView.frozen ? '‹ ' : ''}col ${Math.min(column + 1, columns.length)}/${columns.length}${inView.moreToTheRight ? ' ›' : ''}`,
    scene.progress,
    marks.size > 0 && `${marks.size} marked`,
    filter && `filter ${filter}`,
    ordering && `sort ${ordering.column.label} ${ordering.descending ? '↓' : '↑'}`,
    hidden.size > 0 && `${hidden.size} hidden`,
    follows && 'following',
    scene.warningCount > 0 && plural(scene.warningCount, 'warning'),
    scene.sheet.view.columns.log?.firstDay,
  ];
  return facts.filter((fact): fact is string => !!fact);
}

function pageFacts({ page, row, bounds }: ViewerState): string[] {
  const hasMoreBelow = (page?.top ?? 0) + bounds.pageRows < bounds.pageLines;
  return [page?.kind === 'help' ? 'help' : `record ${row + 1}/${bounds.rows}`, ...(hasMoreBelow ? ['more below'] : [])];
}

function hintOf({ page, count }: ViewerState, { progress, about }: Scene): string {
  if (count) return count;
  if (page) return 'Esc closes';
  return progress ? 'Esc cancels' : (about?.hint ?? '? help  q quit');
}

/** Draws a prompt. While Tab is cycling through several names, they are listed, dimmed, after the typed text. */
function promptLine({ kind, line, completion }: Prompt, width: number, { sheet, isPartial }: Scene): StatusLine {
  const rules = PROMPTS[kind];
  const label = cut((isPartial && rules.partialLabel) || rules.label, width >> 1);
  const { text, column } = showLine(line, width - label.length);
  const room = width - displayWidth(label + text + GAP);
  const names = completion && completion.names.length > 1 ? completion.names.map((name) => makeSafe(name)) : [];
  const offered = cutAround(names.join(GAP), names.slice(0, (completion?.index ?? 0) + 1).join(GAP).length, room);
  const hint = names.length > 0 && room > 0 ? GAP + styled(offered, { dimColor: true }, sheet.view.settings.depth) : '';
  return { line: label + text + hint, cursor: label.length + column };
}

export function statusLine(state: ViewerState, scene: Scene, inView: ColumnsInView, width: number): StatusLine {
  const { prompt, overwriting, message } = state;
  const { depth } = scene.sheet.view.settings;
  if (prompt) return promptLine(prompt, width, scene);
  if (overwriting !== undefined) {
    const question = ' exists; overwrite it? (y/n) ';
    const name = cut(makeSafe(overwriting), Math.max(1, width - question.length - 1), 'start');
    const line = cut(name + question, width - 1);
    return { line, cursor: displayWidth(line) };
  }
  const facts = (state.page ? pageFacts(state) : tableFacts(state, scene, inView)).map((fact) => makeSafe(fact));
  const right = makeSafe(message ?? hintOf(state, scene));
  const spareBeside = (left: string): number => width - 2 - displayWidth(left) - displayWidth(right);
  const all = facts.join(GAP);
  let text = all;
  if (spareBeside(all) >= GAP.length) text = all + ' '.repeat(spareBeside(all)) + right;
  // When not everything fits, a message displaces the details on its left, whereas a hint is dropped.
  else if (message) text = spareBeside(facts[0] + GAP) < 0 && spareBeside('') >= 0 ? right : facts[0] + GAP + right;
  return { line: styled(pad(cut(` ${text}`, width), width), message && depth > 1 ? MESSAGE : STATUS, depth) };
}
