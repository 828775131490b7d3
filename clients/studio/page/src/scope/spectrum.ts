// The spectrum of the loudest channel at each frequency. A full-scale sine reads 0 dBFS.
import FFT from 'fft.js';

import type { Trace } from '../plot/FrequencyPlot';

const LOWEST_HERTZ = 20;
const WIDEST_BIN_HERTZ = 6;
const POINTS_PER_OCTAVE = 48;
const AVERAGING_SECONDS = 0.1;
const FLOOR_POWER = 1e-20;

/** Blackman-Harris, whose side lobes are 92 dB down. */
const WINDOW_TERMS = [0.35875, -0.48829, 0.14128, -0.01168] as const;
/** How much lower it reads a sine that lies midway between two bins. */
const SCALLOPING_DB = 0.83;

type Point = [hertz: number, db: number];

/** Scaled so that a bin's magnitude is the amplitude of a sine at its centre. */
function windowOf(size: number): Float64Array {
  const scale = 2 / (WINDOW_TERMS[0] * size);
  return Float64Array.from({ length: size }, (_, i) => {
    const turn = (2 * Math.PI * i) / size;
    return (
      scale * WINDOW_TERMS.reduce((sum: number, term, k) => sum + term * Math.cos(k * turn), 0)
    );
  });
}

/** Moves a bin that tops its neighbours to the top of the parabola through all three. */
function refined(levels: Float64Array, bin: number, binHertz: number): Point {
  const [before = 0, level = 0, after = level] = levels.subarray(bin - 1, bin + 2);
  if (level <= before || level < after) return [bin * binHertz, level];
  const offset = (after - before) / (2 * (2 * level - before - after));
  return [
    (bin + offset) * binHertz,
    level + Math.min((offset * (after - before)) / 4, SCALLOPING_DB),
  ];
}

export class Spectrum {
  private readonly size: number;
  private readonly fft: FFT;
  private readonly window: Float64Array;
  /** The latest samples of each channel, as rings. */
  private readonly rings: Float32Array[];
  private readonly powers: Float64Array;
  private written = 0;
  private analysed = 0;

  constructor(
    private readonly rate: number,
    channels: number,
  ) {
    this.size = 2 ** Math.max(6, Math.ceil(Math.log2(rate / WIDEST_BIN_HERTZ)));
    this.fft = new FFT(this.size);
    this.window = windowOf(this.size);
    this.rings = Array.from({ length: channels }, () => new Float32Array(this.size));
    this.powers = new Float64Array(this.size / 2);
  }

  add(interleaved: Float32Array): void {
    const frames = interleaved.length / this.rings.length;
    this.rings.forEach((ring, channel) => {
      for (let i = 0; i < frames; i++) {
        const sample = interleaved[i * this.rings.length + channel] ?? 0;
        ring[(this.written + i) % this.size] = Number.isFinite(sample) ? sample : 0;
      }
    });
    this.written += frames;
  }

  /** Where bins lie closer than can be seen, the loudest stands for them. */
  trace(): Trace {
    this.analyse();
    const binHertz = this.rate / this.size;
    const levels = this.powers.map((power) => 10 * Math.log10(power + FLOOR_POWER));
    const columns = new Map<number, Point>();
    const first = Math.max(1, Math.floor(LOWEST_HERTZ / binHertz));
    for (let bin = first + 1; bin < levels.length - 1; bin++) {
      const column = Math.floor(Math.log2(bin) * POINTS_PER_OCTAVE);
      const point = refined(levels, bin, binHertz);
      if (point[1] > (columns.get(column)?.[1] ?? -Infinity)) columns.set(column, point);
    }
    const end = (bin: number): Point => [bin * binHertz, levels[bin] ?? 0];
    const points = [end(first), ...columns.values(), end(levels.length - 1)];
    return { frequencies: points.map(([hertz]) => hertz), levels: points.map(([, db]) => db) };
  }

  private analyse(): void {
    const loudest = new Float64Array(this.powers.length);
    const bins = new Float64Array(2 * this.size);
    for (const ring of this.rings) {
      const windowed = this.window.map((w, i) => w * (ring[(this.written + i) % this.size] ?? 0));
      this.fft.realTransform(bins, windowed);
      loudest.forEach((power, bin) => {
        loudest[bin] = Math.max(power, (bins[2 * bin] ?? 0) ** 2 + (bins[2 * bin + 1] ?? 0) ** 2);
      });
    }
    const kept = Math.exp((this.analysed - this.written) / (AVERAGING_SECONDS * this.rate));
    loudest.forEach((power, bin) => {
      this.powers[bin] = power + kept * ((this.powers[bin] ?? 0) - power);
    });
    this.analysed = this.written;
  }
}
