import assert from 'node:assert/strict';

import type { Band } from '../src/inspector/curve/band';
import { eventually } from './support/program';
import { assertNear, finalToneDb } from './support/signal';
import { reaches, spotIn, studioTest, toneThrough, tune } from './support/studio';

const EQ = toneThrough({ id: 'eq', use: 'eq', set: { bands: [{ freq: 200, q: 1 }] } });

studioTest('dragging a handle changes the sound by what the curve shows', async (studio, desk) => {
  await tune(studio, desk, EQ);
  const from = await spotIn(studio.button('Handle of bands.0'));
  await studio.drag(from, { x: from.x + 45, y: from.y - 45 });
  const freq = Number(await studio.field('bands.0.freq').inputValue());
  const db = Number(await studio.field('bands.0.db').inputValue());
  assert.ok(freq > 400 && freq < 1000 && db > 4, `it went to ${freq} Hz, ${db} dB`);
  assertNear((await spotIn(studio.button('Handle of bands.0'))).x, from.x + 45, 1);
  await reaches(desk, 'song', 'eq.bands.0.freq', freq);
  await reaches(desk, 'song', 'eq.bands.0.db', db);

  // The pointer reads the curve, and a handle at 1 kHz shows where to point.
  await studio.button('Add to bands').click();
  await studio.button('Handle of bands.1').hover();
  const reading = await studio.page.getByText(/^(99\d Hz|1\.0\d kHz), \+.* dB$/).innerText();
  await desk.play(0.3);
  const heard = finalToneDb(await desk.played(), 1000) + 20;
  assert.ok(heard > 1);
  assertNear(Number(/\+\S+/.exec(reading)), heard, 0.15);
});

studioTest('wheel and keys shape a band, and bands are added and removed', async (studio, desk) => {
  await tune(studio, desk, EQ);
  const bands = async (): Promise<Band[]> => (await desk.get('song', 'eq.bands')) as never;
  const handle = studio.button('Handle of bands.0');
  await handle.click();
  await studio.page.mouse.wheel(0, -100);
  await reaches(desk, 'song', 'eq.bands.0.q', 1.12);
  await studio.press('ArrowRight', 'ArrowDown', 'ArrowDown', '+');
  await reaches(desk, 'song', 'eq.bands.0.q', 1.26);
  assert.deepEqual(
    (await bands()).map(({ freq, db }) => [freq, db]),
    [[212, -1]],
  );

  const spot = await spotIn(
    studio.page.getByRole('group', { name: 'Response of bands' }),
    0.8,
    0.3,
  );
  await studio.page.mouse.dblclick(spot.x, spot.y);
  const added = await spotIn(studio.button('Handle of bands.1'));
  assertNear(Math.hypot(added.x - spot.x, added.y - spot.y), 0, 2);
  await studio.page.getByRole('combobox', { name: 'bands.1.type' }).selectOption('notch');
  await studio.field('bands.1.db').waitFor({ state: 'detached' });
  await handle.press('Delete');
  await eventually(async () =>
    assert.deepEqual(
      (await bands()).map(({ type }) => type),
      ['notch'],
    ),
  );
});
