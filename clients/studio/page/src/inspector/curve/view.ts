// What the curve shows, and where a frequency and a gain lie in it.
import type { Trace } from '../../plot/FrequencyPlot';
import type { Values } from '../../protocol';
import { itemsOf } from '../editing';
import { clamp } from '../travel';
import type { Shape } from './shape';

const LOWEST_HERTZ = 10;
const STEPS = 360;
const REACHES_DB = [12, 24, 36, 60, 120];
/** Stands in for the bottom of a notch. */
const FLOOR_DB = -200;

export interface View {
  highestHertz: number;
  /** Decibels either side of 0. */
  reach: number;
}

/** Shares of the width and the height, from the top left. */
export interface Place {
  x: number;
  y: number;
}

export function highestHertz(rate: number): number {
  return rate * 0.499;
}

/** Leaves room above the highest point, so that it can be dragged further. */
export function reachFor(levels: number[]): number {
  const most = levels.reduce((largest, db) => Math.max(largest, Math.abs(db)), 0);
  return REACHES_DB.find((reach) => most < reach * 0.95) ?? Math.max(...REACHES_DB);
}

export function placeOf(hertz: number, db: number, view: View): Place {
  const x = Math.log(hertz / LOWEST_HERTZ) / Math.log(view.highestHertz / LOWEST_HERTZ);
  return { x: clamp(x, 0, 1), y: clamp(0.5 - db / view.reach / 2, 0, 1) };
}

function hertzAt(x: number, highest: number): number {
  return LOWEST_HERTZ * (highest / LOWEST_HERTZ) ** x;
}

export function pointAt({ x, y }: Place, view: View): { freq: number; db: number } {
  return {
    freq: hertzAt(clamp(x, 0, 1), view.highestHertz),
    db: (1 - 2 * clamp(y, 0, 1)) * view.reach,
  };
}

/** The channel to draw: the selected item's first. Undefined if all channels are alike. */
export function channelToDraw(items: Values[], selected: number): number | undefined {
  if (items.every((item) => itemsOf(item.channels).length === 0)) return undefined;
  return Number(itemsOf(items[selected]?.channels)[0] ?? 0);
}

export function traceOf(shape: Shape, items: Values[], selected: number, rate: number): Trace {
  const highest = highestHertz(rate);
  const even = Array.from({ length: STEPS + 1 }, (_, step) => hertzAt(step / STEPS, highest));
  // A narrow band would fall between the even steps.
  const centres = items.map(({ freq }) => clamp(Number(freq), LOWEST_HERTZ, highest));
  const frequencies = [...new Set([...even, ...centres])].sort((one, other) => one - other);

  function levelsOf(some: Values[]): number[] {
    const response = shape.response(some, rate);
    return frequencies.map((hertz) => clamp(response(hertz) || 0, FLOOR_DB, -FLOOR_DB));
  }

  const channel = channelToDraw(items, selected) ?? 0;
  const heard = items.filter((item) => {
    const channels = itemsOf(item.channels);
    return channels.length === 0 || channels.includes(channel);
  });
  const trace = { frequencies, levels: levelsOf(heard) };
  if (!shape.isCascade || heard.length < 2) return trace;
  return { ...trace, faintLevels: levelsOf(items.slice(selected, selected + 1)) };
}
