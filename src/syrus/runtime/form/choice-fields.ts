import { toText } from '../../escaping/to-text.ts';
import { isOn, writeAttributes } from './attributes.ts';
import { type Choice, markOptions, readChoices } from './choices.ts';
import { Field, type FieldUse, type FieldView } from './field.ts';
import { fieldText } from './values.ts';

const TIME_PERIODS = { I: 'Minutes', H: 'Hours' };
const DATE_PERIODS = { D: 'Days', W: 'Weeks', M: 'Months', Y: 'Years' };

export function select(use: FieldUse): FieldView {
  const { given, body = '' } = use;
  const field = new Field(use);
  const many = isOn(given.multiple);
  const name = field.postedName(many);
  const typed = many ? field.ticked(true) : field.typed();
  const chosen = typeof typed === 'string' ? new Set([typed]) : field.chosen(many);
  const options = withChosen(readChoices(given), chosen);
  // Without an empty choice the browser would pick the first one, and nobody could tell.
  const mayBeEmpty = 'options' in given && !body && !(isOn(given.required) && options.some(({ chosen }) => chosen));
  if (!many && ('placeholder' in given || mayBeEmpty) && !options.some(({ value }) => value === '')) {
    options.unshift({ value: '', label: toText(given.placeholder), chosen: false });
  }
  const written = typed === undefined && chosen.size === 0 ? body : markOptions(body, chosen);
  return field.view({ name, options, written, control: field.attributes({ name }, field.spokenLabel) });
}

/** One checkbox. A boolean from a model is its state, not its value. */
export function checkbox(use: FieldUse): FieldView {
  const { value } = use.given;
  return box(use, 'checkbox', typeof value === 'boolean' ? '1' : fieldText(value) || '1', value === true);
}

export function radio(use: FieldUse): FieldView {
  const value = fieldText(use.given.value);
  return box({ ...use, given: { label: value, ...use.given } }, 'radio', value, false);
}

export function checkboxes(use: FieldUse): FieldView {
  return group(use, 'checkbox', readChoices(use.given));
}

export function radios(use: FieldUse): FieldView {
  return group(use, 'radio', readChoices(use.given));
}

export function boolean(use: FieldUse): FieldView {
  const { value, nullable, yes = 'Yes', no = 'No', none = 'Not set' } = use.given;
  const choices = [
    { value: '1', label: toText(yes) },
    { value: '0', label: toText(no) },
  ];
  if (isOn(nullable)) choices.push({ value: '', label: toText(none) });
  const given = { ...use.given, value: isOn(nullable) && toText(value) === '' ? '' : isOn(value) };
  return group({ ...use, given }, 'radio', choices);
}

/** The value is a period's letter and a length, such as `W2`. */
export function dateIntervalSelector(use: FieldUse): FieldView {
  const { given } = use;
  const field = new Field(use, ['_length', '_period']);
  const [, ownPeriod = '', ownLength = ''] = /^([IHDWMY])(\d+)$/.exec(toText(given.value)) ?? [];
  const periods = isOn(given.add_time) || ownPeriod in TIME_PERIODS ? TIME_PERIODS : {};
  const choices = [{ value: '', label: '' }, ...readChoices({ options: { ...periods, ...DATE_PERIODS } })];
  const periodId = field.forms.uniqueId(`${field.id}-period`);
  return field.view({
    value: field.typed('_length') ?? ownLength,
    options: withChosen(choices, new Set([field.typed('_period') ?? ownPeriod])),
    control: field.attributes({ name: `${field.name}_length` }, { ...field.spokenLabel, min: '0' }),
    period_control: field.attributes({ name: `${field.name}_period`, id: periodId, autofocus: false }),
  });
}

function box(use: FieldUse, type: string, value: string, isTicked: boolean): FieldView {
  const { is_checked, checked: plainChecked } = use.given;
  const field = new Field(use);
  const checked = field.ticked(type === 'checkbox')?.includes(value) ?? isOn(is_checked ?? plainChecked ?? isTicked);
  const { given } = use;
  const isBare = given.label === '' || 'aria-label' in given || 'aria-labelledby' in given;
  const control = field.attributes({ checked }, isBare ? field.spokenLabel : {});
  return field.view({ type, value, caption: isBare && !given.label ? '' : field.label, control });
}

function group(use: FieldUse, type: string, choices: readonly Choice[]): FieldView {
  const field = new Field(use);
  const many = type === 'checkbox';
  const name = field.postedName(many);
  // On a checkbox, "required" would demand every box of the list.
  const required = !many && isOn(use.given.required);
  const options = withChosen(choices, field.chosen(many)).map(({ value, label, chosen }, index) => {
    const id = field.forms.uniqueId(`${field.id}-${index + 1}`);
    return { name, id, type, value, label, control: field.attributes({ name, id, required, checked: chosen }) };
  });
  const labelId = use.isLabelled ? field.forms.uniqueId(`${field.id}-label`) : '';
  const control = writeAttributes({
    id: field.id,
    role: many ? 'group' : 'radiogroup',
    'aria-label': !labelId && field.label,
    'aria-labelledby': labelId,
  });
  return field.view({ name, options, label_id: labelId, control });
}

function withChosen(choices: readonly Choice[], chosen: ReadonlySet<string>): (Choice & { chosen: boolean })[] {
  return choices.map((choice) => ({ ...choice, chosen: chosen.has(choice.value) }));
}
