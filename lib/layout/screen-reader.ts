import { stripEscapes } from '../text/escapes.js';
import { ASSUMED_AREA, type DrawContext, type UiNode } from './nodes.js';

const CONTEXT: DrawContext = { depth: 0, screenReader: true };

function contentOf(node: UiNode): string {
  if (node.type === 'leaf') return stripEscapes(node.lines(Infinity, CONTEXT).join('\n'));
  const { flexDirection = 'row', 'aria-role': role } = node.props;
  const parts = (node.content?.(ASSUMED_AREA, CONTEXT) ?? node.children)
    .map((child) => screenReaderText(child, role))
    .filter(Boolean);
  return (flexDirection.endsWith('reverse') ? parts.reverse() : parts).join(
    flexDirection.startsWith('row') ? ' ' : '\n',
  );
}

/**
 * Renders a node tree as plain text for a screen reader: the content in order, with ARIA roles and states, and without
 * borders, padding or colour. A role that equals `parentRole` is not repeated.
 */
export function screenReaderText(node: UiNode, parentRole?: string): string {
  const { 'aria-hidden': isHidden, 'aria-label': label, 'aria-role': role, 'aria-state': state = {} } = node.props;
  if (isHidden || (node.type === 'box' && node.props.display === 'none')) return '';
  const states = Object.entries(state).flatMap(([name, holds]) => (holds ? name : []));
  return `${role && role !== parentRole ? `${role}: ` : ''}${states.length > 0 ? `(${states.join(', ')}) ` : ''}${label ?? contentOf(node)}`;
}
