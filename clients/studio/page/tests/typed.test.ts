import assert from 'node:assert/strict';
import { test } from 'node:test';

import { FINE_STEP, Travel } from '../src/inspector/travel';
import { readNumber, readNumbers, readText } from '../src/inspector/typed';
import type { Parameter } from '../src/protocol';

function parameter(traits: Partial<Parameter>): Parameter {
  return { name: 'p', summary: '', type: 'number', fixed: false, logarithmic: false, ...traits };
}

const gain = parameter({ unit: 'dB', min: -144, max: 60 });
const pitch = parameter({ unit: 'Hz', min: 1, max: 192000, logarithmic: true });
const time = parameter({ unit: 'ms', min: 0, max: 10000, logarithmic: true });
const order = parameter({ type: 'integer', min: 1, max: 8 });
const share = parameter({ min: 0, max: 1 });
const unbounded = parameter({ min: -1e9, max: 1e9 });

test('typed numbers may have units', () => {
  assert.equal(readNumber(' −6 db ', gain), -6);
  assert.equal(readNumber('+.5e1', gain), 5);
  assert.equal(readNumber('1.1k', pitch), 1100);
  assert.equal(readNumber('2 kHz', pitch), 2000);
  assert.equal(readNumber('0.25s', time), 250);
  assert.equal(readNumber('80us', time), 0.08);
  assert.deepEqual(readNumbers('[80, 1.2 kHz 3k]', pitch), [80, 1200, 3000]);
  assert.deepEqual(readNumbers(' ', pitch), []);
});

test('bad typing is refused with its cause', () => {
  for (const text of ['', 'loud', 'NaN', 'Infinity', '1 2', '--3'])
    assert.throws(() => readNumber(text, gain), /Type a number, -144 to 60 dB/, text);
  assert.throws(() => readNumber('61', gain), /61 is out of range; use -144 to 60 dB/);
  assert.throws(() => readNumber('1e999', gain), /out of range/);
  assert.throws(() => readNumber('1,5', gain), /decimal point/);
  assert.throws(() => readNumber('3 Hz', gain), /in dB, not “Hz”/);
  assert.throws(() => readNumber('0x1', order), /no unit/);
  assert.throws(() => readNumber('2.5', order), /whole number/);
  assert.throws(() => readNumbers('1 2 3', { ...pitch, max_items: 2 }), /the most is 2/);
  assert.throws(() => readText('éé', parameter({ type: 'text', max_items: 3 })), /4 bytes/);
  assert.throws(() => readText('room.wav', parameter({ type: 'file' })), /whole path/);
});

test('a slider stepped finely rises at every step, from its least to its most', () => {
  for (const each of [gain, time, order, share, unbounded]) {
    const travel = new Travel(each, 48000);
    let value = travel.valueAt(0);
    assert.equal(value, each.min);
    while (value !== each.max) {
      const next = travel.moved(value, FINE_STEP);
      assert.ok(next > value, `it sticks at ${value}`);
      assert.ok(each.type !== 'integer' || Number.isInteger(next));
      value = next;
    }
  }
});

test('a slider of pitch gives each octave equal room, and stops below half the rate', () => {
  const travel = new Travel(pitch, 20002);
  const quarters = [0, 0.25, 0.5, 0.75, 1].map((position) => travel.valueAt(position));
  assert.deepEqual(quarters, [1, 10, 100, 1000, 10000]);
});

test('a step is held to its decibels, whatever form a gain takes', () => {
  const step = (of: Parameter, value: number, distance: number): number => {
    const travel = new Travel(of, 48000);
    return travel.approached(value, travel.moved(value, distance), 3);
  };
  const factor = parameter({ min: 0, max: 1000, logarithmic: true });
  assert.equal(step(gain, -144, 0.1), -141);
  assert.equal(step(gain, 59, 0.1), 60);
  assert.equal(step(parameter({ min: -70, max: 70 }), 20, 0.1), 23);
  assert.equal(step(parameter({ name: 'Boost (dB)', min: 0, max: 90 }), 40, 0.1), 43);
  assert.equal(step(parameter({ unit: 'dB', min: 0, max: 144 }), 80, -0.1), 77);
  assert.equal(step(factor, 1, 0.1), 1.41);
  assert.equal(step(factor, 0, 0.1), 0.03);
  assert.equal(step(pitch, 2000, -0.1), 1420);
  assert.equal(step(order, 4, 0.1), 5);
});
