import assert from 'node:assert/strict';
import { test } from 'node:test';

import type { Locator, Page } from 'playwright-core';

import type { TaskFile, Value } from '../../src/protocol';
import { leave, visit } from './browser';
import { Desk } from './desk';
import { eventually } from './program';

type Spot = { x: number; y: number };

/** A place in an element, as shares of its width and height. */
export async function spotIn(element: Locator, across = 0.5, down = 0.5): Promise<Spot> {
  const box = await element.boundingBox();
  assert.ok(box);
  return { x: box.x + across * box.width, y: box.y + down * box.height };
}

/** The page, as a user handles it. */
export class Studio {
  constructor(readonly page: Page) {}

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  field(name: string): Locator {
    return this.page.getByRole('textbox', { name, exact: true });
  }

  slider(name: string): Locator {
    return this.page.getByRole('slider', { name, exact: true });
  }

  module(id: string): Locator {
    return this.page.getByTestId(`module-${id}`);
  }

  wire(from: string, to: string): Locator {
    return this.page.getByLabel(`Wire from ${from} to ${to}`, { exact: true });
  }

  async type(name: string, text: string): Promise<void> {
    await this.field(name).fill(text);
    await this.field(name).press('Enter');
  }

  /** Waits for a field to hold a text. */
  shows(name: string, text: string): Promise<void> {
    return eventually(async () => assert.equal(await this.field(name).inputValue(), text));
  }

  /** Waits for the toolbar to give the task this state. */
  says(state: string): Promise<void> {
    return this.page.getByRole('banner').getByText(state, { exact: true }).waitFor();
  }

  /** Moves the mouse with its button down, and leaves it down. */
  async pull(from: Spot, to: Spot): Promise<void> {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 4 });
  }

  async drag(from: Spot, to: Spot): Promise<void> {
    await this.pull(from, to);
    await this.page.mouse.up();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async openTask(name: string): Promise<void> {
    await this.page.getByRole('region', { name: 'Tasks' }).getByText(name, { exact: true }).click();
    await this.says('Live');
  }

  async drop(name: string, text: string): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([file.text], file.name));
        return transfer;
      },
      { name, text },
    );
    await this.page.getByRole('main').dispatchEvent('drop', { dataTransfer });
  }

  /** The page's calls take turns, so after one of ours rtmd has all that the page meant to send. */
  async settle(): Promise<void> {
    const pressed = (await this.button('Keep').getAttribute('aria-pressed')) === 'true';
    for (const next of [!pressed, pressed]) {
      await this.button('Keep').click();
      await this.page.getByRole('button', { name: 'Keep', pressed: next }).waitFor();
    }
  }

  /** Returns the path that it is saved at. */
  async save(path: string): Promise<string> {
    const download = this.page.waitForEvent('download');
    await this.button('Save').click();
    await (await download).saveAs(path);
    return path;
  }
}

/** Waits for a running task to have a value. */
export function reaches(desk: Desk, task: string, path: string, value: Value): Promise<void> {
  return eventually(async () => assert.deepEqual(await desk.get(task, path), value));
}

/** A tone of 1 kHz at -20 dBFS, through some modules. */
export function toneThrough(...modules: TaskFile['modules']): Partial<TaskFile> {
  return { name: 'song', modules: [{ id: 'tone', use: 'tone' }, ...modules] };
}

/** Installs a task by the command line, opens it in the page, and selects its last module. */
export async function tune(studio: Studio, desk: Desk, file: Partial<TaskFile>): Promise<void> {
  await desk.install(file);
  await studio.openTask(file.name ?? '');
  await studio.module(file.modules?.at(-1)?.id ?? '').click();
}

/**
 * A test with its own rtmd and rtm studio. It also fails if the page turns to another host,
 * throws, logs an error or breaks its security policy.
 */
export function studioTest(
  name: string,
  body: (studio: Studio, desk: Desk) => Promise<void>,
): void {
  test(name, async (t) => {
    const desk = new Desk();
    t.after(() => desk.clear());
    await desk.startDaemon();
    const address = await desk.startStudio();
    const { page, faults } = await visit(address);
    try {
      const studio = new Studio(page);
      await studio.says('Not installed');
      await body(studio, desk);
    } finally {
      await leave(address);
      assert.deepEqual(faults, []);
    }
  });
}
