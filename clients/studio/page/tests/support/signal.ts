import assert from 'node:assert/strict';

import { RATE } from './wav';

export function amplitudeOf(db: number): number {
  return 10 ** (db / 20);
}

export function sine(hertz: number, db: number, rate = RATE): (sample: number) => number {
  return (sample) => amplitudeOf(db) * Math.sin((2 * Math.PI * hertz * sample) / rate);
}

/** The magnitude of the samples' Fourier transform at one frequency, in dB. */
export function transformDb(samples: Float32Array, hertz: number): number {
  let [real, imaginary] = [0, 0];
  samples.forEach((sample, i) => {
    real += sample * Math.cos((2 * Math.PI * hertz * i) / RATE);
    imaginary += sample * Math.sin((2 * Math.PI * hertz * i) / RATE);
  });
  return 20 * Math.log10(Math.hypot(real, imaginary));
}

/** The peak level of a tone in the last tenth of a second, which must hold whole cycles of it. */
export function finalToneDb(samples: Float32Array, hertz: number): number {
  const last = samples.subarray(-RATE / 10);
  return transformDb(last, hertz) - 20 * Math.log10(last.length / 2);
}

export function assertNear(actual: number, expected: number, within: number, what = ''): void {
  assert.ok(
    Math.abs(actual - expected) <= within,
    `${what} ${actual} is not within ${within} of ${expected}`,
  );
}

/** Every sample of a stretch is within -120 dBFS of the formula. */
export function assertFollows(
  samples: Float32Array,
  [from, to]: [number, number],
  formula: (sample: number) => number,
): void {
  for (let i = from; i < to; i++) assertNear(samples[i] ?? NaN, formula(i), 1e-6, `sample ${i}:`);
}
