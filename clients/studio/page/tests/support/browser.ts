// One browser with one tab serves all tests, because a new window costs more than most of them.
import { after } from 'node:test';

import { chromium, type Browser, type Page } from 'playwright-core';

import { PATIENCE_MS } from './program';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export interface Visit {
  page: Page;
  /** What it has done that no page may. A breach of the security policy shows on the console. */
  faults: string[];
}

let browser: Browser | undefined;
let tab: Page | undefined;

after(() => browser?.close());

async function openTab(): Promise<Page> {
  browser ??= await chromium.launch({ executablePath: process.env.RTM_CHROMIUM, args: FLAGS });
  const page = await browser.newPage({ viewport: { width: 1366, height: 900 } });
  page.setDefaultTimeout(PATIENCE_MS);
  return page;
}

function watchConduct(page: Page, host: string): string[] {
  const faults: string[] = [];
  const checkHost = (target: { url(): string }): void => {
    if (new URL(target.url()).host !== host) faults.push(`a request to ${target.url()}`);
  };
  page.on('request', checkHost);
  page.on('websocket', checkHost);
  page.on('pageerror', (error) => faults.push(`an exception: ${error.stack}`));
  page.on('console', (message) => {
    if (message.type() === 'error') faults.push(`on the console: ${message.text()}`);
  });
  return faults;
}

export async function visit(address: string): Promise<Visit> {
  const page = (tab ??= await openTab());
  const faults = watchConduct(page, new URL(address).host);
  await page.emulateMedia({ colorScheme: 'light' });
  await page.goto(address);
  return { page, faults };
}

/** A later test may be given the same port, so it clears what the page stored as it went. */
export async function leave(address: string): Promise<void> {
  for (const event of ['request', 'websocket', 'pageerror', 'console'])
    tab?.removeAllListeners(event);
  await tab?.mouse.up();
  await tab?.goto(`${address}icon.svg`);
  await tab?.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
}
