import assert from 'node:assert/strict';

import { reaches, studioTest, toneThrough, tune } from './support/studio';

studioTest('modules that the page has never seen get inspectors', async (studio, desk) => {
  const { page } = studio;
  await desk.addModule('examples/tremolo.so');
  await desk.addModule('tests/fixtures/echo_settings.so');
  const echo = { id: 'echo', use: 'echo_settings' };
  await tune(studio, desk, toneThrough(echo, { id: 'swell', use: 'tremolo' }));

  await page.getByText('How far the level dips; 1 is to silence').waitFor();
  assert.equal(await studio.slider('freq').getAttribute('aria-valuetext'), '5 Hz');
  await studio.slider('depth').press('PageUp');
  await reaches(desk, 'song', 'swell.depth', 0.6);
  await studio.slider('depth').dblclick();
  await reaches(desk, 'song', 'swell.depth', 0.5);
  await page.getByRole('switch', { name: 'bypass' }).click();
  await reaches(desk, 'song', 'swell.bypass', true);

  await studio.module('echo').click();
  await studio.type('text', '0123');
  await reaches(desk, 'song', 'echo.text', '0123');
  await studio.button('Add to items').click();
  await studio.type('items.0.file', desk.path('task.json'));
  await reaches(desk, 'song', 'echo.items', [{ file: desk.path('task.json') }]);
  assert.ok(await studio.button('Add to items').isDisabled(), 'the list holds only one');
});

studioTest('bad typing is explained, and never applied', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain', set: { db: -3 } }));
  await studio.type('db', '99');
  await studio.page.getByRole('alert').getByText('99 is out of range; use -144 to 60 dB').waitFor();

  // Changes reach rtmd in order, so once this one has, the bad one would have.
  await studio.page.getByRole('switch', { name: 'invert' }).click();
  await reaches(desk, 'song', 'gain.invert', true);
  assert.equal(await desk.get('song', 'gain.db'), -3);

  await studio.field('db').press('Escape');
  await studio.shows('db', '-3');
  assert.equal(await studio.page.getByRole('alert').count(), 0);
});

studioTest('a fixed parameter waits for Apply', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'limiter', use: 'limiter' }));
  await studio.type('lookahead_ms', '2500 us');
  await studio.says('Live, with edits to apply');
  assert.equal(await desk.get('song', 'limiter.lookahead_ms'), 5);
  await studio.button('Apply').click();
  await studio.says('Live');
  await desk.play(0.1);
  await reaches(desk, 'song', 'limiter.lookahead_ms', 2.5);
});
