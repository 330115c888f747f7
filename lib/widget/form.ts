// Labelled fields with validation. A text field is an `input`, and the other kinds are `tabs`.
import {
  aBoolean,
  aFunction,
  aListOf,
  anObjectOf,
  anObjectWith,
  aString,
  type Check,
  isObject,
  oneOfThese,
} from '../base/checks.js';
import { Failure } from '../base/failure.js';
import { boxNode, textNode, type UiNode } from '../layout/nodes.js';
import type { Key } from '../screen/keys.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth } from '../text/width.js';
import { ACCENT, ERROR, type ViewOptions } from './common.js';
import { type InputState, input } from './input.js';
import { signsFor } from './list.js';
import { type TabsState, tabs } from './tabs.js';
import { validationError } from './validate.js';

type AnyValues = Record<string, string | boolean>;

export interface FormField<Value = string | boolean> {
  /** Default: the field's name. */
  label?: string;
  /** The initial value. A boolean makes a yes-or-no field. */
  value?: Value;
  /** Makes a field whose value is one of these. */
  choices?: readonly string[];
  placeholder?: string;
  /** Text to show in place of each character, as for a password. `true` shows a dot. */
  mask?: string | boolean;
  /** Returns what is wrong with the value, or undefined if it is valid. `values` has those of all the fields. */
  validate?(value: Value, values: Readonly<AnyValues>): string | undefined;
}

type ValuesOf<Fields> = { [Name in keyof Fields]: Fields[Name] extends boolean ? boolean : string };

export interface FormState<Values = AnyValues> {
  readonly kind: 'form';
  readonly values: Values;
  /** The messages that are shown, by field. */
  readonly errors: { readonly [Name in keyof Values]?: string };
  /** The name of the field that has the focus. */
  readonly focus: string;
  /** True once Enter on the last field has found every value valid. The next key that the form takes resets it. */
  readonly submitted: boolean;
}

interface Part {
  readonly field: FormField;
  readonly widget: InputState | TabsState;
}

interface State extends FormState {
  readonly parts: Readonly<Record<string, Part>>;
}

const STEPS = new Map([
  ['tab', 1],
  ['down', 1],
  ['enter', 1],
  ['shift-tab', -1],
  ['up', -1],
]);
const YES_NO = ['Yes', 'No'];

const aField: Check = (field, option) => {
  const { value, choices } = isObject(field) ? field : ({} as FormField);
  const common = { label: aString, validate: aFunction };
  if (choices !== undefined) {
    aListOf(aString)(choices, `${option}.choices`);
    if ((choices as string[]).length === 0) throw new Failure(`option ${option}.choices is empty`);
    anObjectWith({ ...common, choices() {}, value: oneOfThese(choices as string[]) })(field, option);
  } else if (typeof value === 'boolean') {
    anObjectWith({ ...common, value: aBoolean })(field, option);
  } else {
    const mask: Check = (given, name) => (typeof given === 'boolean' ? aBoolean : aString)(given, name);
    anObjectWith({ ...common, value: aString, placeholder: aString, mask, choices() {} })(field, option);
  }
};

function widgetOf({ value, choices, placeholder, mask }: FormField): Part['widget'] {
  if (typeof value === 'boolean') return tabs.create(YES_NO, { index: value ? 0 : 1 });
  if (choices) return tabs.create(choices, { index: value === undefined ? 0 : choices.indexOf(value) });
  return input.create({ value, placeholder, mask });
}

function partValue({ field, widget }: Part): string | boolean {
  if (widget.kind === 'input') return widget.value;
  return typeof field.value === 'boolean' ? widget.index === 0 : widget.labels[widget.index];
}

function updateWidget({ field, widget }: Part, key: Key): Part['widget'] {
  if (widget.kind === 'input') return input.update(widget, key);
  const index = typeof field.value === 'boolean' ? ['y', 'n'].indexOf(key.name.toLowerCase()) : -1;
  return index < 0 ? tabs.update(widget, key) : { ...widget, index };
}

/** Validates the named fields, and again those that show an error, since one value may depend on another. */
function validated(state: State, names: readonly string[]): State {
  const { parts, values } = state;
  const errors = [...names, ...Object.keys(state.errors).filter((name) => !names.includes(name))].map((name) => [
    name,
    validationError(`${name}.validate`, () => parts[name].field.validate?.(values[name], values)),
  ]);
  return { ...state, errors: Object.fromEntries(errors.filter(([, message]) => message)), submitted: false };
}

function update(state: State, key: Key): State {
  const { parts, focus } = state;
  const names = Object.keys(parts);
  const step = STEPS.get(key.name);
  if (step === undefined) {
    const part = { ...parts[focus], widget: updateWidget(parts[focus], key) };
    if (part.widget === parts[focus].widget) return state;
    const values = { ...state.values, [focus]: partValue(part) };
    return validated({ ...state, parts: { ...parts, [focus]: part }, values }, []);
  }
  if (key.name === 'enter' && focus === names.at(-1)) {
    const next = validated(state, names);
    const [invalid] = Object.keys(next.errors);
    return invalid === undefined ? { ...next, submitted: true } : { ...next, focus: invalid };
  }
  const next = validated(state, [focus]);
  if (key.name === 'enter' && Object.hasOwn(next.errors, focus)) return next;
  return { ...next, focus: names[(names.indexOf(focus) + names.length + step) % names.length] };
}

export const form = {
  create<Initial extends object>(
    fields: {
      [Name in keyof Initial]: { value?: Initial[Name] } & FormField<Initial[Name] extends boolean ? boolean : string>;
    },
  ): FormState<ValuesOf<Initial>> {
    anObjectOf(() => aField)(fields, 'fields');
    const given = Object.entries(fields as Record<string, FormField | undefined>);
    const parts = given.flatMap(([name, field]) =>
      field ? [[name, { field, widget: widgetOf(field) }] as const] : [],
    );
    if (parts.length === 0) throw new Failure('a form needs at least one field');
    const values = Object.fromEntries(parts.map(([name, part]) => [name, partValue(part)]));
    const state: State = {
      kind: 'form',
      parts: Object.fromEntries(parts),
      values,
      errors: {},
      focus: parts[0][0],
      submitted: false,
    };
    return state as FormState as FormState<ValuesOf<Initial>>;
  },

  update: <Values>(state: FormState<Values>, key: Key): FormState<Values> =>
    update(state as FormState as State, key) as FormState as FormState<Values>,

  view<Values>(state: FormState<Values>, { focused = true }: ViewOptions = {}): UiNode {
    const { parts, focus, errors } = state as FormState as State;
    const fields = Object.entries(parts);
    const labels = fields.map(([name, { field }]) => makeSafe(field.label ?? name));
    const width = Math.max(...labels.map((label) => displayWidth(label)));
    const rows = fields.map(([name, { widget }], at) => {
      const options = { focused: focused && name === focus };
      const [pointer] = signsFor(options.focused, false);
      return boxNode(
        { columnGap: 1, flexShrink: 0 },
        boxNode({ width: 1, flexShrink: 0, 'aria-hidden': true }, textNode(pointer, ACCENT)),
        boxNode({ width, maxWidth: '50%', flexShrink: 0 }, textNode(labels[at], { bold: options.focused })),
        boxNode(
          { flexDirection: 'column', flexGrow: 1, flexBasis: 0 },
          widget.kind === 'input' ? input.view(widget, options) : tabs.view(widget, options),
          Object.hasOwn(errors, name) && textNode(errors[name] ?? '', ERROR),
        ),
      );
    });
    return boxNode({ flexDirection: 'column', width: '100%' }, ...rows);
  },
};
