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

let browser: Promise<Browser> | undefined;

after(async () => (await browser)?.close());

/** A page with storage of its own, in the browser that all tests share. */
export async function newPage(): Promise<Page> {
  browser ??= chromium.launch({ executablePath: process.env.RTM_CHROMIUM, args: FLAGS });
  const page = await (await browser).newPage({ viewport: { width: 1366, height: 900 } });
  page.setDefaultTimeout(PATIENCE_MS);
  return page;
}

/** Collects what no page may do. The console also hears of each breach of the security policy. */
export async function watchConduct(page: Page, address: string): Promise<string[]> {
  const faults: string[] = [];
  const isForeign = (url: URL): boolean => url.host !== new URL(address).host;
  await page.route(isForeign, (route) => {
    faults.push(`a request to ${route.request().url()}`);
    return route.abort();
  });
  page.on('websocket', (socket) => {
    if (isForeign(new URL(socket.url()))) faults.push(`a socket to ${socket.url()}`);
  });
  page.on('pageerror', (error) => faults.push(`an exception: ${error.stack}`));
  page.on('console', (message) => {
    if (message.type() === 'error') faults.push(`on the console: ${message.text()}`);
  });
  return faults;
}
