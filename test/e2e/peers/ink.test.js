import fc from 'fast-check';
import { createElement } from 'react';
import stringWidth from 'string-width';
import t from 'tap';
import { box, renderToString, spacer, text } from 'ttable/ui';
import { holds } from '../../support/engine.js';
import { painted } from '../../support/terminal.js';

// Ink settles its colour depth as it loads.
Object.assign(process.env, { FORCE_COLOR: '3', COLORTERM: 'truecolor', NO_COLOR: '' });
const ink = await import('ink');

const OURS = { box, spacer, text };
const INK = {
  spacer: () => createElement(ink.Spacer),
  box: (props, ...children) => createElement(ink.Box, props, ...children),
  text: (content, props) => createElement(ink.Text, props, content),
};

const oneOf = fc.constantFrom;
const between = (min, max) => fc.integer({ min, max });
const someOf = (model, most) =>
  fc
    .shuffledSubarray(Object.keys(model), { maxLength: most })
    .chain((keys) => fc.record(Object.fromEntries(keys.map((key) => [key, model[key]])), { noNullPrototype: true }));
const eachSmall = (names) => Object.fromEntries(names.split(' ').map((name) => [name, fc.nat(2)]));

const SPACING = {
  ...eachSmall('padding paddingX paddingTop paddingLeft margin marginY marginRight marginLeft gap columnGap rowGap'),
  borderStyle: oneOf('single', 'double', 'round', 'bold', 'singleDouble', 'doubleSingle', 'classic', 'arrow'),
  borderTop: fc.boolean(),
  borderLeft: fc.boolean(),
};
const FLEXING = {
  ...eachSmall('flexGrow flexShrink'),
  flexDirection: oneOf('row', 'column', 'row-reverse', 'column-reverse'),
  flexBasis: fc.oneof(between(8, 20), oneOf('25%', '50%')),
  flexWrap: oneOf('wrap', 'wrap-reverse'),
  width: fc.oneof(between(12, 40), oneOf('25%', '50%', '100%')),
  height: between(3, 9),
  minWidth: fc.nat(20),
  minHeight: fc.nat(6),
  justifyContent: oneOf('center', 'flex-end', 'space-between', 'space-around', 'space-evenly'),
  alignItems: oneOf('flex-start', 'center', 'flex-end', 'stretch'),
  alignSelf: oneOf('flex-start', 'center', 'flex-end'),
  overflow: oneOf('hidden'),
  display: oneOf('none', 'flex', 'flex'),
};

const word = oneOf('a', 'to', 'box', 'word', 'lengthy', '日本');
const sentence = fc.array(word, { minLength: 1, maxLength: 12 }).map((words) => words.join(' '));
const tree = (props, leaf, depth) =>
  fc.record({
    props,
    children: fc.array(depth === 0 ? leaf : fc.oneof(leaf, tree(props, leaf, depth - 1)), { maxLength: 3 }),
  });

function build(node, parts) {
  if (node === 'spacer') return parts.spacer();
  if (!node.children) return parts.text(node.content, { wrap: node.wrap });
  return parts.box(node.props, ...node.children.map((child) => build(child, parts)));
}

const byInk = (node, columns, parts = INK) => ink.renderToString(build(node, parts), { columns });
const byUs = (node, columns, parts = OURS) => renderToString(build(node, parts), { columns });

/** A percentage of a box that takes its own width from its content. */
function hasLoosePercentage({ props, children = [] }, isSized = true) {
  const sized = isSized || props?.width !== undefined;
  return children.some(
    (child) =>
      (!sized && `${child.props?.width}${child.props?.flexBasis}`.includes('%')) || hasLoosePercentage(child, false),
  );
}

function agree(node, columns) {
  const [ours, inks] = [byUs(node, columns), byInk(node, columns)];
  if (ours !== inks) throw new Error(`${ours}\nis not Ink's\n${inks}`);
}

t.test('random trees of boxes are drawn as Ink draws them', (t) => {
  // The manual's differences are left out: spacing under wrap-reverse, loose percentages, and text that a row squeezes.
  const props = someOf({ ...SPACING, ...FLEXING }, 4).filter(
    (props) =>
      props.flexWrap !== 'wrap-reverse' || !Object.keys(props).some((key) => /^(padding|border|align)/.test(key)),
  );
  const leaf = fc.oneof({ arbitrary: fc.record({ content: word }), weight: 4 }, fc.constant('spacer'));
  const rigid = (parts) => ({
    ...parts,
    text: (content) => parts.box({ flexShrink: 0, width: stringWidth(content) }, parts.text(content)),
  });
  holds(t, 800, tree(props, leaf, 2), oneOf(100, 112, 120), (node, columns) => {
    fc.pre(!hasLoosePercentage(node));
    fc.pre(byInk(node, columns) === byInk(node, columns, rigid(INK)));
    fc.pre(byUs(node, columns) === byUs(node, columns, rigid(OURS)));
    agree(node, columns);
  });
});

t.test('text wraps and is cut as in Ink', (t) => {
  const props = someOf(SPACING, 3).map((spacing) => ({ ...spacing, flexDirection: 'column' }));
  const latin = sentence.map((content) => content.replaceAll('日本', 'jp'));
  const leaf = fc.oneof(
    fc.record({ content: sentence, wrap: oneOf('wrap') }),
    fc.record({ content: latin, wrap: oneOf('truncate', 'truncate-start', 'truncate-middle') }),
  );
  holds(t, 300, tree(props, leaf, 1), between(24, 60), agree);
});

t.test('texts that share a narrow row keep every letter, which in Ink they do not', (t) => {
  const letters = (drawn) => [...drawn.replace(/\s/g, '')].sort().join('');
  const texts = fc.array(
    sentence.map((content) => content.replaceAll('日本', 'jp')),
    { minLength: 1, maxLength: 4 },
  );
  holds(t, 300, texts, between(16, 60), oneOf('100%', '50%', '33%'), (contents, columns, width) => {
    return letters(renderToString(box({ width }, contents), { columns })) === letters(contents.join(''));
  });
});

t.test('colours land on the same cells as in Ink', async (t) => {
  const scene = ({ box, text }) =>
    box(
      { borderStyle: 'round', borderColor: 'green', borderLeftColor: '#102030', backgroundColor: 'blue', width: 20 },
      text('one ', { color: 'redBright', bold: true }),
      text('two ', { backgroundColor: 'rgb(1, 2, 3)', italic: true, underline: true }),
      text('six', { dimColor: true, inverse: true, strikethrough: true }),
    );
  const looks = async (output) => {
    const cellAt = await painted(output);
    const cells = [cellAt('╭'), cellAt('│'), cellAt('one'), cellAt('two'), cellAt('six'), cellAt('six', 4)];
    const traits = 'getFgColor getBgColor isBold isDim isItalic isUnderline isInverse isStrikethrough'.split(' ');
    return cells.map((cell) => traits.map((trait) => cell[trait]()));
  };
  t.strictSame(await looks(renderToString(scene(OURS))), await looks(ink.renderToString(scene(INK))));
});
