import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Meter } from '../src/scope/meter';
import { Spectrum } from '../src/scope/spectrum';
import { assertNear, sine } from './support/signal';
import { RATE } from './support/wav';

function feed(meter: Meter, seconds: number, signal: (sample: number) => number): void {
  for (let i = 0; i < seconds * RATE; i++) meter.add(signal(i));
}

test('a meter reads a sine, holds its peak for two seconds, and falls', () => {
  const meter = new Meter(RATE);
  feed(meter, 0.5, sine(1000, -6));
  assertNear(meter.levels().peak, -6, 0.001);
  assertNear(meter.levels().rms, -6 - 10 * Math.log10(2), 0.001);

  feed(meter, 1.5, () => 0);
  assertNear(meter.levels().hold, -6, 0.001);
  assertNear(meter.levels().peak, -36, 0.001);
  assert.equal(meter.levels().rms, -Infinity);

  feed(meter, 0.5, () => 0);
  assert.equal(meter.levels().hold, -Infinity);
});

test('one sample beyond full scale, or not a number, lights the clip lamp for good', () => {
  for (const sample of [-1.001, NaN, Infinity]) {
    const meter = new Meter(RATE);
    feed(meter, 0.1, () => 1);
    assert.equal(meter.levels().hasClipped, false);
    meter.add(sample);
    feed(meter, 3, () => 0.1);
    assert.equal(meter.levels().hasClipped, true);
    assertNear(meter.levels().rms, -20, 0.001);
  }
});

test('the spectrum reads a sine in dBFS, between bins and with channels opposed', () => {
  for (const rate of [8000, 44100, 192000]) {
    for (const hertz of [61.7, 1000, 1002.9, rate * 0.43]) {
      const tone = sine(hertz, -17, rate);
      const spectrum = new Spectrum(rate, 2);
      spectrum.add(Float32Array.from({ length: 2 * rate }, (_, i) => tone(i >> 1) * (-1) ** i));
      const { frequencies, levels } = spectrum.trace();

      const strongest = Math.max(...levels);
      assertNear(strongest, -17, 0.05, `${hertz} Hz at ${rate}:`);
      assertNear(frequencies[levels.indexOf(strongest)] ?? NaN, hertz, 0.1);
      frequencies.forEach((frequency, i) => {
        assert.ok(frequency > (frequencies[i - 1] ?? 0), 'the frequencies rise');
        if (Math.abs(frequency - hertz) > 30) assert.ok((levels[i] ?? NaN) < -17 - 90);
      });
    }
  }
});
