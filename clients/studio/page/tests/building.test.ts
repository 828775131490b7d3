import assert from 'node:assert/strict';

import { assertFollows, sine } from './support/signal';
import { reaches, spotIn, studioTest, toneThrough, tune, type Studio } from './support/studio';
import { RATE } from './support/wav';

async function dragModule(studio: Studio, use: string, across: number): Promise<void> {
  const graph = studio.page.getByRole('main');
  await studio.button(use).scrollIntoViewIfNeeded();
  await studio.drag(await spotIn(studio.button(use)), await spotIn(graph, across, 0.3));
  await studio.module(use).waitFor();
}

async function dragWire(studio: Studio, from: string, to: string): Promise<void> {
  const [output, input] = [studio.button(`Output of ${from}`), studio.button(`Input of ${to}`)];
  await studio.drag(await spotIn(output), await spotIn(input));
  await studio.wire(from, to).waitFor({ state: 'attached' });
}

/** Presses Tab until the element of that name has the focus. */
async function tabTo(studio: Studio, name: string): Promise<void> {
  for (let presses = 0; presses < 40; presses++) {
    if ((await studio.page.evaluate(() => document.activeElement?.ariaLabel)) === name) return;
    await studio.press('Tab');
  }
  assert.fail(`Tab does not reach ${name}`);
}

studioTest(
  'a graph built by dragging plays, follows a slider, and renders',
  async (studio, desk) => {
    await dragModule(studio, 'tone', 0.3);
    await dragModule(studio, 'gain', 0.65);
    await dragWire(studio, 'tone', 'gain');
    await dragWire(studio, 'gain', 'out');
    await studio.button('Install').click();
    await studio.says('Live');
    await desk.play(0.2);

    await studio.module('gain').click();
    const slider = studio.slider('db');
    await studio.pull(await spotIn(slider, 0.57), await spotIn(slider, 0.4));
    const db = Number(await studio.field('db').inputValue());
    assert.ok(db < -6 && db > -24, `the slider went to ${db} dB`);
    await reaches(desk, 'untitled', 'gain.db', db);
    await desk.play(0.2);
    await studio.page.mouse.up();
    const saved = await studio.save(desk.path('saved.json'));

    const played = await desk.played();
    const before: [number, number] = [0.1 * RATE, 0.2 * RATE];
    const after: [number, number] = [0.3 * RATE, 0.4 * RATE];
    assertFollows(played, before, sine(1000, -20));
    assertFollows(played, after, sine(1000, -20 + db));

    const rendered = await desk.render(saved, new Float32Array(played.length));
    assert.deepEqual(rendered.subarray(...after), played.subarray(...after));
  },
);

studioTest('a graph can be built, tuned and installed by keyboard alone', async (studio, desk) => {
  await studio.button('tone').waitFor();
  await studio.press('/', ...'tone', 'Enter');
  await studio.module('tone').waitFor();
  await studio.press('Escape', 'g', 'w');
  await tabTo(studio, 'Module out');
  await studio.press('w', 'Shift+Tab', 'Shift+Tab', 'i');
  await tabTo(studio, 'freq');
  await studio.press(...'0.5k', 'Enter');
  await tabTo(studio, 'db');
  await studio.press('Tab', 'PageUp', 'PageUp', 'ArrowDown');
  const db = Number(await studio.field('db').inputValue());
  assert.ok(db >= -15 && db < -14, `the slider went to ${db} dB`);
  await studio.press('Control+Enter');
  await studio.says('Live');

  await desk.play(0.2);
  assertFollows(await desk.played(), [0.1 * RATE, 0.2 * RATE], sine(500, db));
});

studioTest('undo takes back a whole drag or a deletion, and is heard', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain', set: { db: -3 } }));
  const slider = studio.slider('db');
  await studio.drag(await spotIn(slider, 0.5), await spotIn(slider, 0.3));
  const first = await studio.field('db').inputValue();
  await studio.drag(await spotIn(slider, 0.3), await spotIn(slider, 0.1));
  await studio.button('Undo').click();
  await studio.shows('db', first);
  await studio.button('Undo').click();
  await studio.shows('db', '-3');
  await reaches(desk, 'song', 'gain.db', -3);
  await studio.button('Redo').click();
  await reaches(desk, 'song', 'gain.db', Number(first));

  await studio.module('gain').click();
  await studio.press('Delete');
  await studio.module('gain').waitFor({ state: 'detached' });
  await studio.says('Live, with edits to apply');
  await studio.press('Control+z');
  await studio.wire('tone', 'gain').waitFor({ state: 'attached' });
  await studio.says('Live');
});
