import { decodeHTML } from 'entities/decode';
import { toJson, toText } from '../../escaping/to-text.ts';
import { flagsOf, isOn, writeAttributes } from './attributes.ts';
import { readChoices } from './choices.ts';
import { Field, type FieldUse, type FieldView } from './field.ts';
import { amountText, fieldText, inputText, stepFor } from './values.ts';

/** The `datatype` attribute, as the input types that check the same. */
const DATATYPES = new Map([
  ['email', 'email'],
  ['url', 'url'],
  ['integer', 'number'],
  ['decimal', 'number'],
]);

export function textbox(use: FieldUse): FieldView {
  const { type, datatype } = use.given;
  const inputType = toText(type).toLowerCase() || DATATYPES.get(toText(datatype)) || 'text';
  return input(use, inputType, datatype === 'decimal' ? { step: 'any' } : {});
}

export function phone(use: FieldUse): FieldView {
  return input(use, 'tel');
}

export function amount(use: FieldUse): FieldView {
  const given = { ...use.given, value: amountText(use.given.value) };
  return { ...input({ ...use, given }, 'text', { inputmode: 'decimal' }), sign: toText(use.given.sign ?? '$') };
}

export function dateSelector(use: FieldUse): FieldView {
  const { add_time, start_year, end_year } = use.given;
  const [type, start, end] = isOn(add_time) ? ['datetime-local', 'T00:00', 'T23:59'] : ['date', '', ''];
  return input(use, type, {
    min: toText(start_year) && `${toText(start_year)}-01-01${start}`,
    max: toText(end_year) && `${toText(end_year)}-12-31${end}`,
  });
}

export function timeSelector(use: FieldUse): FieldView {
  return input(use, 'time');
}

export function textarea(use: FieldUse): FieldView {
  const field = new Field(use);
  const { value } = use.given;
  // A list here comes from a JSON column, and has to parse again when it is posted.
  const own = Array.isArray(value) ? toJson(value) : fieldText(value);
  const text = field.typed() ?? (own || decodeHTML(use.body ?? ''));
  // A browser drops the first line break after <textarea>.
  return field.view({ value: text.replace(/^\r?\n/, '\n$&'), control: field.attributes({}, field.spokenLabel) });
}

/** Nobody types here, so the page's own value wins. Claiming no message leaves it for the top of the form. */
export function hidden({ forms, given }: FieldUse): FieldView {
  const name = toText(given.name);
  const sent = forms.takeTyped(name.replace(/\[\]$/, ''));
  const id = toText(given.id) && forms.uniqueId(toText(given.id));
  const control = writeAttributes({ name, id, disabled: isOn(given.disabled) });
  return { name, id, type: 'hidden', value: fieldText(given.value) || (sent ?? ''), control };
}

/** A button without a value posts nothing: a control named "submit" hides `form.submit()`. */
export function submit({ forms, given }: FieldUse): FieldView {
  const value = fieldText(given.value);
  const name = toText(given.name) || (value && 'submit');
  const id = toText(given.id) && forms.uniqueId(toText(given.id));
  const control = writeAttributes({ name, value, id, ...flagsOf(given) });
  return { name, id, value, label: toText(given.label) || 'Submit', has_reset: isOn(given.has_reset), control };
}

function input(use: FieldUse, type: string, defaults: Record<string, string> = {}): FieldView {
  const field = new Field(use);
  const isSecret = type === 'password' || type === 'file';
  const own = isSecret ? '' : inputText(use.given.value, type);
  const value = isSecret ? '' : (field.typed() ?? own);
  const options = readChoices(use.given);
  const list = options.length > 0 || 'data-lookup' in use.given ? field.forms.uniqueId(`${field.id}-list`) : '';
  const name = field.postedName(type === 'file' && isOn(use.given.multiple));
  const step = stepFor(own, type) ?? stepFor(value, type);
  const control = field.attributes({ name }, { ...field.spokenLabel, list, step, ...defaults });
  return field.view({ name, type, value, options, list_id: list, control });
}
