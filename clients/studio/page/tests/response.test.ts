import assert from 'node:assert/strict';
import { test } from 'node:test';

import { BAND_TYPES, bandResponse, type Band } from '../src/inspector/curve/band';
import { shapeOf } from '../src/inspector/curve/shape';
import { traceOf } from '../src/inspector/curve/view';
import { withDefaults } from '../src/inspector/editing';
import type { Description, Parameter, Values } from '../src/protocol';
import { Desk } from './support/desk';
import { assertNear, transformDb } from './support/signal';
import { RATE } from './support/wav';

async function listOf(desk: Desk, use: string): Promise<Parameter> {
  const { parameters } = JSON.parse(await desk.rtm('modules', '--json', use)) as Description;
  const list = parameters.find(({ type }) => type === 'list');
  assert.ok(list);
  return list;
}

/** Compares what is drawn with the transform of the module's own impulse response. */
async function assertDrawnAsHeard(
  desk: Desk,
  [use, list]: [string, Parameter],
  items: Values[],
  withinDb: number,
): Promise<void> {
  const impulse = new Float32Array(RATE / 4).fill(1, 0, 1);
  const task = await desk.write({ modules: [{ id: use, use, set: { [list.name]: items } }] });
  const heard = await desk.render(task, impulse);

  const shape = shapeOf(list);
  assert.ok(shape);
  const whole = items.map((item) => withDefaults(list.fields ?? [], item));
  const { frequencies, levels } = traceOf(shape, whole, 0, RATE);
  frequencies.forEach((hertz, i) => {
    if (hertz < 20 || i % 12) return;
    const drawn = Math.max(levels[i] ?? NaN, -70);
    const what = `${JSON.stringify(items)} at ${hertz} Hz:`;
    assertNear(drawn, Math.max(transformDb(heard, hertz), -70), withinDb, what);
  });
}

test('each band has the gains that define it, at its ends and its own frequency', () => {
  const [db, q, none] = [9, 2, -Infinity];
  const [resonance, halfPower] = [20 * Math.log10(q), 10 * Math.log10(0.5)];
  const gains = {
    peak: [0, db, 0],
    lowshelf: [db, db / 2, 0],
    highshelf: [0, db / 2, db],
    lowpass: [0, resonance, none],
    highpass: [none, resonance, 0],
    bandpass: [none, 0, none],
    notch: [0, none, 0],
    allpass: [0, 0, 0],
    lowpass1: [0, halfPower, none],
    highpass1: [none, halfPower, 0],
    lowshelf1: [db, db / 2, 0],
    highshelf1: [0, db / 2, db],
    allpass1: [0, 0, 0],
    gain: [db, db, db],
  };
  for (const [type, expected] of Object.entries(gains)) {
    const band: Band = { type, freq: 3000, q, db };
    [0, band.freq, RATE / 2].forEach((hertz, i) => {
      const drawn = Math.max(bandResponse(band, RATE)(hertz), -200);
      assertNear(drawn, Math.max(expected[i] ?? NaN, -200), 1e-9, `${type} at ${hertz} Hz:`);
    });
  }
});

test('the curve is what the eq module does, for every type and kind of width', async (t) => {
  const desk = new Desk();
  t.after(() => desk.clear());
  const list = await listOf(desk, 'eq');
  assert.deepEqual(list.fields?.[0]?.choices, BAND_TYPES);

  const raw = { b: [0.5, -0.3, 0.1], a: [2, -1.2, 0.5] };
  const cases: Values[][] = [
    ...BAND_TYPES.map((type) => [{ type, freq: 2500, q: 1.7, db: -7, ...raw }]),
    [
      { freq: 9000, db: 8, octaves: 1.5 },
      { type: 'lowshelf', freq: 200, db: 10, slope: 1.4 },
      { type: 'highshelf', freq: 4000, db: -5, octaves: 2 },
      { type: 'lowshelf1', freq: 700, db: 4, octaves: 2, slope: 3 },
      { type: 'raw', b: [1, 0.5] },
    ],
    [
      { db: 6, channels: [0] },
      { db: -20, freq: 300, channels: [1] },
      { type: 'lowpass', freq: 24000 },
      { freq: 23990, db: 9, octaves: 6 },
    ],
  ];
  for (const items of cases) await assertDrawnAsHeard(desk, ['eq', list], items, 0.01);
});

test('the curve is what the graphic equaliser does', async (t) => {
  const desk = new Desk();
  t.after(() => desk.clear());
  const points = [
    { freq: 8000, db: 3 },
    { freq: 100, db: 6 },
    { freq: 1000, db: -4 },
  ];
  await assertDrawnAsHeard(desk, ['graphic_eq', await listOf(desk, 'graphic_eq')], points, 0.2);
});

test('a band of a type that does not exist is flat', () => {
  for (const type of ['pek', 'constructor'])
    assert.equal(bandResponse({ type, freq: 1000, q: 1, db: 6 }, 48000)(1000), 0);
});
