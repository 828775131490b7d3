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

export class Travel {
  private readonly min: number;
  private readonly max: number;
  private readonly isWhole: boolean;
  private readonly taper: Taper;

  constructor({ min = 0, max = 1, logarithmic, type, unit }: Parameter, rate: number) {
    const highestPitch = Math.ceil(rate / 2) - 1;
    const isPitch = logarithmic && unit === 'Hz' && min < highestPitch;
    this.min = min;
    this.max = isPitch ? Math.min(max, highestPitch) : max;
    this.isWhole = type === 'integer';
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

  private exactAt(position: number): number {
    const { bend, unbend } = this.taper;
    return unbend(bend(this.min) + position * (bend(this.max) - bend(this.min)));
  }
}
