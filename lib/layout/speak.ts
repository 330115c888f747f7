import { stripEscapes } from '../text/escapes.js';
import type { UiNode } from './nodes.js';

/** A tree as a screen reader should get it: its text in order, with no borders, padding or colour. */
export function speak(node: UiNode): string {
  const { props } = node;
  if (props['aria-hidden'] || (node.type === 'box' && node.props.display === 'none')) return '';
  if (props['aria-label'] !== undefined) return props['aria-label'];
  if (node.type === 'leaf') return stripEscapes(node.lines(Infinity, { depth: 0, screenReader: true }).join('\n'));
  const { flexDirection = 'row' } = node.props;
  const parts = node.children.map(speak).filter(Boolean);
  return (flexDirection.endsWith('reverse') ? parts.reverse() : parts).join(
    flexDirection.startsWith('row') ? ' ' : '\n',
  );
}
