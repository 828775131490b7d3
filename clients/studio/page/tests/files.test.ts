import assert from 'node:assert/strict';

import { reaches, studioTest, toneThrough, tune } from './support/studio';

const EXPORT = `Preamp: -6.1 dB
Filter 1: ON LSC Fc 105 Hz Gain 6.4 dB Q 0.70
Filter 2: ON PK Fc 2400 Hz Gain -3.1 dB Q 1.50
`;

studioTest(
  'a dropped EQ export is imported, and a bad file loses nothing',
  async (studio, desk) => {
    await studio.drop('cans.txt', EXPORT);
    await studio.module('eq').click();
    await studio.button('Handle of bands.1').click();
    await studio.shows('bands.1.freq', '2400');

    await studio.drop('broken.json', '{"modlues": []}');
    await studio.page.getByRole('alert').getByText('did you mean "modules"').waitFor();
    await studio.button('Install').click();
    await reaches(desk, 'cans', 'pre.db', -6.1);
    assert.equal(await desk.get('cans', 'eq.bands.0.type'), 'lowshelf');
  },
);

studioTest('an unsaved graph outlasts a reload and a restart of rtmd', async (studio, desk) => {
  await studio.button('tone').click();
  await studio.type('freq', '432');
  await studio.button('Output of tone').click();
  await studio.button('Input of out').click();
  await studio.page.reload();
  await studio.module('tone').click();
  await studio.shows('freq', '432');
  await studio.button('Install').click();
  await studio.says('Live');

  await desk.stopDaemon();
  await studio.says('Offline');
  await studio.type('db', '-31');
  await desk.startDaemon();
  await studio.says('Not installed');
  await studio.button('Install').click();
  await reaches(desk, 'untitled', 'tone', { freq: 432, db: -31, mute: false });
});

studioTest('presets are those of rtm preset, and A/B switches the sound', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain', set: { db: -3 } }));
  await studio.type('Preset name', 'quiet');
  await studio.button('quiet').waitFor();
  assert.match(await desk.rtm('preset', 'show', 'song', 'quiet'), /^gain\.db=-3$/m);

  await studio.button('B').click();
  await studio.type('db', '5');
  await reaches(desk, 'song', 'gain.db', 5);
  await studio.button('A').click();
  await reaches(desk, 'song', 'gain.db', -3);
  await studio.button('B').click();
  await reaches(desk, 'song', 'gain.db', 5);

  await studio.button('quiet').click();
  await studio.shows('db', '-3');
  assert.equal(await desk.get('song', 'gain.db'), -3);
});

studioTest('what another client sets, replaces or removes shows', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain' }));
  await desk.rtm('set', 'song', 'gain.db=-7.5');
  await studio.shows('db', '-7.5');

  await desk.install(toneThrough({ id: 'eq', use: 'eq' }));
  await desk.play(0.1);
  await studio.wire('tone', 'eq').waitFor({ state: 'attached' });
  await desk.rtm('remove', 'song');
  await desk.play(0.1);
  await studio.says('Not installed');
  assert.ok(await studio.module('eq').isVisible());
});
