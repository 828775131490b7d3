import assert from 'node:assert/strict';

import type { Desk } from './support/desk';
import { eventually } from './support/program';
import { spotIn, studioTest, toneThrough, tune, type Studio } from './support/studio';

/** Plays on until the scope reads a tone of 1 kHz at these levels. */
function reads(studio: Studio, desk: Desk, peak: string, rms: string): Promise<void> {
  const meter = studio.page.getByRole('meter', { name: 'Channel 1' });
  const spectrum = studio.page.getByRole('group', { name: 'Spectrum' });
  return eventually(async () => {
    await desk.play(0.2);
    assert.equal(await meter.getAttribute('aria-valuetext'), `peak ${peak} dBFS, RMS ${rms} dBFS`);
    assert.equal(await spectrum.innerText(), `Strongest: 1.00 kHz, ${peak} dBFS`);
  });
}

studioTest('meters and spectrum read a known tone, on each wire', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain', set: { db: 8 } }));
  await reads(studio, desk, '−12.0', '−15.0');
  const { x, y } = await spotIn(studio.wire('tone', 'gain'));
  await studio.page.mouse.click(x, y);
  await reads(studio, desk, '−20.0', '−23.0');
});

studioTest('the scope shows a clip, and follows a task that is replaced', async (studio, desk) => {
  await tune(studio, desk, toneThrough({ id: 'gain', use: 'gain', set: { db: 22 } }));
  const lamp = studio.button('Clear the clip of channel 0');
  await reads(studio, desk, '+2.0', '−1.0');
  await studio.type('db', '0');
  await reads(studio, desk, '−20.0', '−23.0');
  await lamp.click();
  await eventually(async () => assert.ok(await lamp.isDisabled()));

  await desk.install(toneThrough({ id: 'gain', use: 'gain', set: { db: 4 } }));
  await reads(studio, desk, '−16.0', '−19.0');
});

studioTest('the theme follows the system, then the user, plots and all', async (studio, desk) => {
  const { page } = studio;
  await tune(studio, desk, toneThrough({ id: 'eq', use: 'eq' }));
  const canvas = page.getByRole('group', { name: 'Response of bands' }).locator('canvas');
  const picture = (): Promise<string> => canvas.evaluate((c: HTMLCanvasElement) => c.toDataURL());
  const isDark = (wanted: boolean): Promise<void> =>
    eventually(async () => {
      const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(Number(/\d+/.exec(colour)) < 128, wanted);
    });

  await isDark(false);
  await page.emulateMedia({ colorScheme: 'dark' });
  await isDark(true);
  const dark = await picture();
  await studio.button('Switch theme').click();
  await isDark(false);
  await eventually(async () => assert.notEqual(await picture(), dark));
  await page.reload();
  await studio.says('Live');
  await isDark(false);
});
