// The line on a module that says how it is set.

import isEqual from 'fast-deep-equal';

import type { Description, Parameter, Value, Values } from '../protocol';
import { valueOf } from './values';

const MOST_SHOWN = 2;
const MOST_NUMBERS = 3;

function figureOf(value: Value): string {
  return String(Number(Number(value).toPrecision(5))).replace('-', '−');
}

function valueText({ name, type, unit }: Parameter, value: Value): string {
  if (typeof value === 'boolean') return value ? name : '';
  if (typeof value === 'string') return type === 'file' ? value.replace(/.*\//, '') : value;
  const items = Array.isArray(value) ? value : [value];
  if (items.length === 0) return '';
  if (type === 'list' || items.length > MOST_NUMBERS) return `${name} × ${items.length}`;
  const figures = items.map(figureOf).join(', ');
  return unit ? `${figures} ${unit}` : `${name} ${figures}`;
}

/** The values that are not the default, or else the first few. */
export function captionOf(description: Description, values: Values | undefined): string {
  const own = description.parameters.filter(({ standard }) => !standard);
  const changed = own.filter((p) => !isEqual(valueOf(p, values), valueOf(p)));
  return (changed.length > 0 ? changed : own)
    .map((parameter) => valueText(parameter, valueOf(parameter, values)))
    .filter(Boolean)
    .slice(0, MOST_SHOWN)
    .join(' · ');
}
