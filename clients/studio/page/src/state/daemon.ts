// What the page knows of rtmd: whether it is there, its status, and its modules.

import { create } from 'zustand';

import { call, isServerUp, listen } from '../connection';
import type { Descriptions } from '../graph/changes';
import type { Description, Status, Task, TaskFile } from '../protocol';
import { notifyError } from './notices';

interface Daemon {
  isConnected: boolean;
  /** Why not. */
  text: string;
  status?: Status;
  library: Description[];
  /** The library's, and those of plugins and paths that have been used. */
  descriptions: Descriptions;
}

export const useDaemon = create<Daemon>(() => ({
  isConnected: false,
  text: '',
  library: [],
  descriptions: new Map(),
}));

/** During a replacement two tasks have the name, and the newer one counts. */
export function findTask({ status }: Daemon, name: string): Task | undefined {
  const named = status?.tasks.filter((task) => task.name === name && !task.standard) ?? [];
  return named.sort((a, b) => b.task - a.task)[0];
}

function remember(entries: [string, Description][]): void {
  useDaemon.setState((old) => ({ descriptions: new Map([...old.descriptions, ...entries]) }));
}

export async function describe(use: string): Promise<Description> {
  const known = useDaemon.getState().descriptions.get(use);
  if (known) return known;
  const description = await call('modules.describe', { use });
  remember([[use, description]]);
  return description;
}

/** A module that cannot be described is left out. Checking the file says why. */
export async function describeAll(file: TaskFile): Promise<void> {
  await Promise.allSettled([...new Set(file.modules.map(({ use }) => use))].map(describe));
}

async function loadLibrary(): Promise<void> {
  const { modules } = await call('modules.list', {});
  useDaemon.setState({ library: modules });
  remember(modules.map((module) => [module.name, module]));
}

export function watchDaemon(): void {
  listen('status', (status) => useDaemon.setState({ status }));
  listen('daemon', ({ connected, text }) => {
    useDaemon.setState({ isConnected: connected, text, status: undefined });
    if (isServerUp()) loadLibrary().catch(notifyError);
  });
}
