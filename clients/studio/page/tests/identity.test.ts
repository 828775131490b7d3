// A module that merely has a running one's id and kind must not reach its sound.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';

import type { TaskFile } from '../src/protocol';
import type { Desk } from './support/desk';
import { assertFollows, sine } from './support/signal';
import { reaches, studioTest, toneThrough, tune, type Studio } from './support/studio';
import { RATE } from './support/wav';

const QUIET = toneThrough({ id: 'gain', use: 'gain', set: { db: -30 } });
const PAIR = toneThrough(
  { id: 'cut', use: 'gain', set: { db: -30 } },
  { id: 'trim', use: 'gain', set: { db: -1 } },
);

async function remove(studio: Studio, id: string): Promise<void> {
  await studio.module(id).click();
  await studio.button('Delete module').click();
  await studio.module(id).waitFor({ state: 'detached' });
}

/** The new module has the old one's id, and is selected. */
async function replace(studio: Studio, use: string): Promise<void> {
  await remove(studio, use);
  await studio.page
    .getByRole('region', { name: 'Modules' })
    .getByLabel(use, { exact: true })
    .click();
  await studio.shows('Module id', use);
}

async function rename(studio: Studio, old: string, id: string): Promise<void> {
  await studio.module(old).click();
  await studio.type('Module id', id);
  await studio.module(id).waitFor();
}

async function assertQuiet(studio: Studio, desk: Desk, when: string): Promise<void> {
  await studio.settle();
  assert.equal(await desk.get('song', 'gain.db'), -30, when);
  await desk.play(0.1);
}

studioTest('a new module with a deleted one’s id is unheard until Apply', async (studio, desk) => {
  await tune(studio, desk, QUIET);
  await replace(studio, 'gain');
  await assertQuiet(studio, desk, 'once it is added');
  await studio.type('db', '-6');
  for (const [from, to] of [
    ['tone', 'gain'],
    ['gain', 'out'],
  ]) {
    await studio.button(`Output of ${from}`).click();
    await studio.button(`Input of ${to}`).click();
  }
  await assertQuiet(studio, desk, 'once it is set and wired');
  await studio.says('Live, with edits to apply');

  await studio.button('Apply').click();
  await studio.says('Live');
  await desk.play(0.2);
  await studio.module('gain').click();
  await studio.type('db', '-9');
  await reaches(desk, 'song', 'gain.db', -9);
  const played = await desk.played();
  assertFollows(played, [0.05 * RATE, 0.2 * RATE], sine(1000, -50));
  assertFollows(played, [0.35 * RATE, 0.4 * RATE], sine(1000, -26));
});

studioTest('a namesake stays unheard through undo, A/B and a reload', async (studio, desk) => {
  await tune(studio, desk, QUIET);
  await studio.button('Copy to B').click();
  await replace(studio, 'gain');
  await studio.type('db', '6');
  await studio.button('B').click();
  await assertQuiet(studio, desk, 'on side B');
  await studio.shows('db', '6');
  for (const button of ['Undo', 'Redo'])
    for (let step = 1; step <= 4; step++) {
      await studio.button(button).click();
      await assertQuiet(studio, desk, `at ${button} ${step}`);
    }

  await studio.page.reload();
  await studio.says('Live, with edits to apply');
  await studio.module('gain').click();
  await studio.type('db', '12');
  await studio.button('A').click();
  await assertQuiet(studio, desk, 'after the reload');
  const played = await desk.played();
  assertFollows(played, [0.05 * RATE, played.length], sine(1000, -50));
});

studioTest(
  'presets and other clients set the running module, not its namesake',
  async (studio, desk) => {
    await tune(studio, desk, QUIET);
    await studio.type('Preset name', 'low');
    await studio.button('low').waitFor();
    await replace(studio, 'gain');
    await desk.rtm('set', 'song', 'gain.db=-40', 'tone.freq=500');
    await studio.module('tone').getByText('500 Hz').waitFor();
    await studio.shows('db', '0');
    await studio.button('low').click();
    await assertQuiet(studio, desk, 'after the preset');
    await studio.shows('db', '0');
    await studio.button('Undo').click();
    await studio.settle();
    assert.equal(await desk.get('song', 'gain.db'), -30);
  },
);

studioTest('an opened file’s modules are not the running ones', async (studio, desk) => {
  await tune(studio, desk, QUIET);
  await replace(studio, 'gain');
  await studio.drop('song.json', JSON.stringify(toneThrough({ id: 'gain', use: 'gain' })));
  await studio.says('Differs from rtmd’s');
  await assertQuiet(studio, desk, 'once it is open');
  for (let step = 1; step <= 3; step++) {
    await studio.button('Undo').click();
    await assertQuiet(studio, desk, `at Undo ${step}`);
  }
});

studioTest('a kept equaliser keeps its bands when a namesake is added', async (studio, desk) => {
  const bands = [{ freq: 1234, db: -20 }];
  await tune(studio, desk, toneThrough({ id: 'eq', use: 'eq', set: { bands } }));
  await desk.rtm('install', '--replace', '--keep', desk.path('task.json'));
  await desk.play(0.1);
  await studio.page.getByRole('button', { name: 'Keep', pressed: true }).waitFor();
  await replace(studio, 'eq');
  await studio.settle();
  await desk.stopDaemon();
  await desk.startDaemon();
  await studio.says('Live, with edits to apply');
  await studio.settle();
  assert.equal(await desk.get('song', 'eq.bands.0.freq'), 1234);
  assert.equal(await desk.get('song', 'eq.bands.0.db'), -20);
});

studioTest('a renamed module is still the one that it was', async (studio, desk) => {
  const levels = (): Promise<unknown> =>
    Promise.all(['cut.db', 'trim.db'].map((path) => desk.get('song', path)));
  await tune(studio, desk, PAIR);
  await remove(studio, 'cut');
  await rename(studio, 'trim', 'cut');
  await studio.settle();
  assert.deepEqual(await levels(), [-30, -1]);

  await studio.type('db', '-2');
  await reaches(desk, 'song', 'trim.db', -2);
  await desk.rtm('set', 'song', 'trim.db=-3', 'cut.db=-31');
  await studio.shows('db', '-3');
  await studio.settle();
  assert.deepEqual(await levels(), [-31, -3]);
  await studio.page
    .getByRole('region', { name: 'Signal' })
    .getByText('trim', { exact: true })
    .waitFor();

  const saved = JSON.parse(
    await readFile(await studio.save(desk.path('saved.json')), 'utf8'),
  ) as TaskFile;
  assert.deepEqual(Object.keys(saved.modules[1] ?? {}).sort(), ['id', 'set', 'use']);
});

studioTest('a refused value shows on its module after a renaming', async (studio, desk) => {
  await tune(studio, desk, toneThrough());
  await rename(studio, 'tone', 'pitch');
  await studio.type('freq', '30000');
  await studio.page.getByText('refused', { exact: true }).waitFor();
  assert.equal(await desk.get('song', 'tone.freq'), 1000);
});

studioTest('a graph that was stored with no identities opens, unheard', async (studio, desk) => {
  await desk.install(QUIET);
  const wires = [
    ['tone', 'gain'],
    ['gain', 'out'],
  ];
  const file = {
    ...toneThrough({ id: 'gain', use: 'gain', set: { db: 3 } }),
    wires,
    layout: { tone: [100, 0], gain: [300, 0], out: [500, 0] },
  };
  const stored = {
    sheet: { file, serial: 0, side: 'A' },
    running: { ...QUIET, wires },
    isUnsaved: true,
  };
  // The page stores its own graph as it goes, and this comes after that.
  await studio.page.evaluate((text) => {
    addEventListener('pagehide', () => {
      for (const storage of [localStorage, sessionStorage]) storage.clear();
      localStorage.setItem('rtm-studio.draft.1', text);
    });
  }, JSON.stringify(stored));
  await studio.page.reload();
  await studio.module('gain').click();
  await studio.shows('db', '3');
  await assertQuiet(studio, desk, 'once it is open');
  await studio.says('Differs from rtmd’s');
});
