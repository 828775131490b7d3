// How a slider's position, from 0 to 1, stands for a parameter's value.
import type { Parameter } from '../protocol';

/** The least movement that changes the value. */
export const FINE_STEP = 1 / 500;

interface Taper {
  bend: (value: number) => number;
  unbend: (bent: number) => number;
}

const LINEAR: Taper = { bend: (value) => value, unbend: (bent) => bent };
const LOGARITHMIC: Taper = { bend: Math.log, unbend: Math.exp };
/** Fine near zero and coarse far from it, as a fader is. */
const FADER: Taper = {
  bend: (value) => Math.asinh(value / 10),
  unbend: (bent) => 10 * Math.sinh(bent),
};

export function clamp(value: number, low = -Infinity, high = Infinity): number {
  return Math.min(Math.max(value, low), high);
}

/** What a value may have to do with the level of the sound. */
type Loudness = 'decibels' | 'factor' | 'none';

/**
 * A plugin gives no unit, so its gain is known only by its name, or by going below zero. Whatever
 * else has no unit may be a factor, and a filter's frequency acts as one.
 */
function loudnessOf({ unit, name, summary, type, min = 0 }: Parameter): Loudness {
  if (unit) return unit === 'dB' ? 'decibels' : unit === 'Hz' && min > 0 ? 'factor' : 'none';
  if (min < 0 || /\bdb\b|_db$/i.test(`${summary} ${name}`)) return 'decibels';
  return type === 'integer' ? 'none' : 'factor';
}

/** A factor could never leave zero, so it may always move by this much for each decibel. */
const LEAST_FACTOR_STEP = 0.01;

export class Travel {
  private readonly min: number;
  private readonly max: number;
  private readonly isWhole: boolean;
  private readonly taper: Taper;
  private readonly loudness: Loudness;

  constructor(parameter: Parameter, rate: number) {
    const { min = 0, max = 1, logarithmic, type, unit } = parameter;
    const highestPitch = Math.ceil(rate / 2) - 1;
    const isPitch = logarithmic && unit === 'Hz' && min < highestPitch;
    this.min = min;
    this.max = isPitch ? Math.min(max, highestPitch) : max;
    this.isWhole = type === 'integer';
    this.loudness = loudnessOf(parameter);
    if (logarithmic && min > 0) this.taper = LOGARITHMIC;
    else this.taper = logarithmic || max - min > 100 ? FADER : LINEAR;
  }

  positionOf(value: number): number {
    const { bend } = this.taper;
    const span = bend(this.max) - bend(this.min);
    return span > 0 ? (bend(clamp(value, this.min, this.max)) - bend(this.min)) / span : 0;
  }

  /** The value has no more figures than a hand can mean. */
  valueAt(position: number): number {
    if (position <= 0 || this.min === this.max) return this.min;
    if (position >= 1) return this.max;
    const exact = this.exactAt(position);
    const exponent = Math.floor(Math.log10(this.exactAt(position + FINE_STEP) - exact));
    const grain = 10 ** (this.isWhole ? Math.max(exponent, 0) : exponent);
    return clamp(Number((Math.round(exact / grain) * grain).toPrecision(12)), this.min, this.max);
  }

  /** An integer moves by one at least. */
  moved(value: number, distance: number): number {
    const next = this.valueAt(this.positionOf(value) + distance);
    if (!this.isWhole || next !== value) return next;
    return clamp(value + Math.sign(distance), this.min, this.max);
  }

  /**
   * Goes from `value` towards `wanted`, by no more than could change the level by `db`. This holds
   * both ways, since less of a ratio or of a cut-off frequency is louder.
   */
  approached(value: number, wanted: number, db: number): number {
    const tidy = (exact: number, figures: number): number => Number(exact.toPrecision(figures));
    if (this.loudness === 'none') return wanted;
    if (this.loudness === 'decibels') return tidy(clamp(wanted, value - db, value + db), 12);
    const [factor, least] = [10 ** (db / 20), LEAST_FACTOR_STEP * db];
    const low = tidy(Math.min(value / factor, value - least), 3);
    const high = tidy(Math.max(value * factor, value + least), 3);
    const next = clamp(wanted, low, high);
    return this.isWhole ? Math.round(next) : next;
  }

  private exactAt(position: number): number {
    const { bend, unbend } = this.taper;
    return unbend(bend(this.min) + position * (bend(this.max) - bend(this.min)));
  }
}
