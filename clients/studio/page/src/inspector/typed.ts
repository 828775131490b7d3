// Reads what people type, with the units that `rtm set` takes.
import type { Parameter } from '../protocol';

/** Its message says what is wrong with the text, and what would do. */
export class TypingError extends Error {}

const NUMBER = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-zµ%].*)?$/i;

/** The suffixes that each unit can be converted from, as powers of ten. */
const CONVERSIONS = new Map<string, Record<string, number>>([
  ['Hz', { k: 3, khz: 3 }],
  ['ms', { s: 3, us: -3, µs: -3 }],
  ['s', { ms: -3, us: -6, µs: -6 }],
]);

export function withUnit(text: string | number, { unit }: Parameter): string {
  return unit ? `${text} ${unit}` : String(text);
}

export function rangeText(parameter: Parameter): string {
  return withUnit(`${parameter.min} to ${parameter.max}`, parameter);
}

export function numberText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

function exponentOf(suffix: string, unit = ''): number {
  const spelling = suffix.toLowerCase();
  if (spelling === '' || spelling === unit.toLowerCase()) return 0;
  const exponent = CONVERSIONS.get(unit)?.[spelling];
  if (typeof exponent === 'number') return exponent;
  throw new TypingError(unit ? `This is in ${unit}, not “${suffix}”.` : 'This takes no unit.');
}

export function readNumber(text: string, parameter: Parameter): number {
  if (/\d,\d/.test(text)) throw new TypingError('Write a decimal point, not a comma.');
  const [, figures, suffix = ''] = NUMBER.exec(text.trim().replace('−', '-')) ?? [];
  if (figures === undefined) throw new TypingError(`Type a number, ${rangeText(parameter)}.`);

  const scaled = Number(figures) * 10 ** exponentOf(suffix, parameter.unit);
  const value = suffix ? Number(scaled.toPrecision(15)) : scaled;
  if (value < (parameter.min ?? -Infinity) || value > (parameter.max ?? Infinity))
    throw new TypingError(`${text.trim()} is out of range; use ${rangeText(parameter)}.`);
  if (parameter.type === 'integer' && !Number.isInteger(value))
    throw new TypingError('Type a whole number.');
  return value;
}

export function readNumbers(text: string, parameter: Parameter): number[] {
  // A space parts two numbers, but not a number from its unit.
  const words = text.split(/[,;[\]]|\s(?=[-−+.\d])/).filter((word) => word.trim());
  if (words.length > (parameter.max_items ?? Infinity))
    throw new TypingError(`That is ${words.length} numbers; the most is ${parameter.max_items}.`);
  return words.map((word) => readNumber(word, parameter));
}

export function readText(text: string, parameter: Parameter): string {
  const bytes = new TextEncoder().encode(text).length;
  if (bytes > (parameter.max_items ?? Infinity))
    throw new TypingError(`That is ${bytes} bytes; the most is ${parameter.max_items}.`);
  if (parameter.type === 'file' && text && !text.startsWith('/'))
    throw new TypingError('Give the whole path, starting with “/”.');
  return text;
}
