import assert from 'node:assert/strict';

import { eventually } from './support/program';
import { reaches, studioTest, toneThrough, tune } from './support/studio';

const GAIN = { id: 'gain', use: 'gain' };

studioTest(
  'a graph that costs too much is refused, on its costliest module',
  async (studio, desk) => {
    const costly = { id: 'costly', use: 'gain', gpb_us: 9000 };
    const path = await desk.write(toneThrough(costly, GAIN));
    await studio.page.locator('input[type=file]').setInputFiles(path);
    await studio.page
      .getByRole('region', { name: 'Frame budget' })
      .getByText('Too costly by')
      .waitFor();
    await studio.button('Install').click();
    await studio.page.getByRole('alert').getByText('Refused').waitFor();
    assert.match(await studio.module('costly').innerText(), /free/);
    assert.doesNotMatch(await studio.module('gain').innerText(), /free/);
    assert.deepEqual(await desk.tasks(), []);
  },
);

studioTest('a value that a module refuses shows on it and its parameter', async (studio, desk) => {
  const bands = [{ type: 'raw', b: [1] }];
  await tune(studio, desk, toneThrough({ id: 'eq', use: 'eq', set: { bands } }));
  await studio.type('bands.0.a', '1, -2');
  await studio.module('eq').getByText('unstable').waitFor();
  assert.match(await studio.page.locator('[data-faulty]').innerText(), /denominator/);
  assert.deepEqual(await desk.get('song', 'eq.bands.0.a'), []);

  await studio.type('bands.0.a', '1, -0.5');
  await reaches(desk, 'song', 'eq.bands.0.a', [1, -0.5]);
  await studio.module('eq').getByText('unstable').waitFor({ state: 'detached' });

  await studio.button('Undo').click();
  await studio.page.getByRole('alert').getByText('Refused').waitFor();
});

studioTest('a stopped task shows on the module that stopped it', async (studio, desk) => {
  await desk.addModule('tests/fixtures/fault.so');
  const frail = { id: 'frail', use: 'fault', set: { fault: 'crash', after: 2 } };
  await tune(studio, desk, toneThrough(frail, GAIN));
  await desk.play(0.05);
  await studio.says('Stopped');
  const reason = (await desk.tasks())[0]?.reason_text;
  assert.ok(reason);
  await studio.module('frail').getByText(reason).waitFor();
  assert.equal(await studio.module('gain').getByText(reason).count(), 0);
});

studioTest('markup and escape codes in names are only text', async (studio, desk) => {
  const name = '<img src=x onerror=alert(1)><i>\u001b[31m&amp;';
  const id = '<u>"x\'</u>';
  await desk.rtm('install', '--name', name, await desk.write(toneThrough({ id, use: 'gain' })));
  const entry = studio.page.getByRole('region', { name: 'Tasks' }).getByRole('button');
  assert.match((await entry.textContent()) ?? '', /^<img src=x onerror=alert\(1\)><i>.+\[31m&amp;/);
  await entry.click();
  await studio.says('Live');
  await studio.page.getByRole('main').getByText(id, { exact: true }).click();
  await studio.type('db', '-4');
  await reaches(desk, name, `${id}.db`, -4);

  await eventually(async () => assert.match(await studio.page.title(), /^<img src=x/));
  assert.equal(await studio.page.locator('img[src=x], u').count(), 0);
  assert.match(await desk.rtm('check', await studio.save(desk.path('saved.json'))), /<i>_\[31m/);
});
