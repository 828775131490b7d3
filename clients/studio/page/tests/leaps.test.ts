// No single click or key may make the sound much louder.
import assert from 'node:assert/strict';

import { assertFollows, finalToneDb, sine } from './support/signal';
import { reaches, spotIn, studioTest, toneThrough, tune, type Studio } from './support/studio';
import { RATE } from './support/wav';

const QUIET = toneThrough({ id: 'gain', use: 'gain', set: { db: -30 } });
const NOTCHED = toneThrough({ id: 'eq', use: 'eq', set: { bands: [{ freq: 1234, db: -40 }] } });

/** One click of a double-click, by a hand that is not quite still. */
async function click(
  studio: Studio,
  { x, y }: { x: number; y: number },
  clickCount = 1,
): Promise<void> {
  const { mouse } = studio.page;
  await mouse.move(x, y);
  await mouse.down({ clickCount });
  await mouse.move(x + 1, y - 1);
  await mouse.up({ clickCount });
}

studioTest(
  'a double-click on a slider plays its default, and nothing before',
  async (studio, desk) => {
    await tune(studio, desk, QUIET);
    const spot = await spotIn(studio.slider('db'), 0.9);
    await click(studio, spot);
    await studio.settle();
    assert.equal(await desk.get('song', 'gain.db'), -30);
    await desk.play(0.1);
    await click(studio, spot, 2);
    await reaches(desk, 'song', 'gain.db', 0);
    await desk.play(0.1);
    await studio.button('Undo').click();
    await reaches(desk, 'song', 'gain.db', -30);

    const played = await desk.played();
    assertFollows(played, [0.05 * RATE, 0.1 * RATE], sine(1000, -50));
    assertFollows(played, [0.15 * RATE, 0.2 * RATE], sine(1000, -20));
  },
);

studioTest('a slider moves from its value, wherever it is grabbed', async (studio, desk) => {
  const { mouse } = studio.page;
  await tune(studio, desk, QUIET);
  const spot = await spotIn(studio.slider('db'), 0.9);
  // To the browser, a click and then a drag are a double-click.
  await click(studio, spot);
  await mouse.down({ clickCount: 2 });
  await mouse.move(spot.x - 10, spot.y, { steps: 2 });
  await mouse.up({ clickCount: 2 });
  await studio.settle();
  const db = Number(await desk.get('song', 'gain.db'));
  assert.ok(db < -32 && db > -45, `it went to ${db} dB`);
});

studioTest(
  'a drag starts from a value that was typed and not yet entered',
  async (studio, desk) => {
    await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain' }));
    await studio.field('db').fill('-40');
    const spot = await spotIn(studio.slider('db'));
    await studio.drag(spot, { x: spot.x - 8, y: spot.y });
    await studio.settle();
    assert.ok(Number(await desk.get('song', 'gain.db')) < -40);
  },
);

studioTest('no key moves a slider of level by more than 3 dB', async (studio, desk) => {
  await tune(studio, desk, NOTCHED);
  const steps = { End: -40, Home: -40, PageUp: -37, ArrowUp: -36, PageDown: -39 };
  for (const [key, db] of Object.entries(steps)) {
    await studio.slider('bands.0.db').press(key);
    await studio.settle();
    assert.equal(await desk.get('song', 'eq.bands.0.db'), db, key);
  }

  // A key that is held repeats.
  await studio.slider('bands.0.db').focus();
  for (let repeats = 0; repeats < 10; repeats++) await studio.page.keyboard.down('PageUp');
  await studio.page.keyboard.up('PageUp');
  await studio.settle();
  assert.equal(await desk.get('song', 'eq.bands.0.db'), -36);

  // This is how a screen reader sets it.
  await studio.slider('bands.0.db').fill('1');
  await reaches(desk, 'song', 'eq.bands.0.db', -33);
});

studioTest(
  'a click, a key or a passing wheel leaves a handle where it is',
  async (studio, desk) => {
    await tune(studio, desk, NOTCHED);
    const before = await desk.get('song', 'eq.bands');
    const handle = studio.button('Handle of bands.0');
    await handle.hover();
    await studio.page.mouse.wheel(0, -100);
    for (const count of [1, 2]) await click(studio, await spotIn(handle), count);
    await studio.press('End', 'Home');
    await studio.settle();
    assert.deepEqual(await desk.get('song', 'eq.bands'), before);
  },
);

studioTest(
  'a band that is added by a double-click boosts by 6 dB at most',
  async (studio, desk) => {
    await tune(studio, desk, NOTCHED);
    const curve = studio.page.getByRole('group', { name: 'Response of bands' });
    const { x, y } = await spotIn(curve, 0.5, 0.2);
    await studio.page.mouse.dblclick(x, y);
    await studio.button('Handle of bands.1').waitFor();
    await studio.settle();
    assert.equal(await desk.get('song', 'eq.bands.1.db'), 6);
  },
);

studioTest('a point that is added starts near the curve that was there', async (studio, desk) => {
  const points = [100, 10000].map((freq) => ({ freq, db: -40 }));
  await tune(studio, desk, toneThrough({ id: 'eq', use: 'graphic_eq', set: { points } }));
  await studio.button('Add to points').click();
  const curve = studio.page.getByRole('group', { name: 'Response of points' });
  const { x, y } = await spotIn(curve, 0.8, 0.2);
  await studio.page.mouse.dblclick(x, y);
  await studio.button('Handle of points.3').waitFor();
  await studio.settle();
  assert.equal(await desk.get('song', 'eq.points.2.db'), -40);
  assert.equal(await desk.get('song', 'eq.points.3.db'), -34);
  await desk.play(1);
  const db = finalToneDb(await desk.played(), 1000);
  assert.ok(db < -58, `the tone is at ${db} dBFS`);
});
