// What each DSP's frame holds, and would hold with the edited graph in place of the running one.

import type { Status, Task } from '../protocol';

/** Times are nanoseconds in each frame. */
export interface Share {
  dsp: number;
  capacity: number;
  others: number;
  running: number;
  edited: number;
}

export function freeOf({ capacity, others }: Share): number {
  return Math.max(capacity - others, 0);
}

/** A forecast: on one DSP if it fits, by choice where it runs now, and else spread by their room. */
export function sharesOf(status: Status, task: Task | undefined, estimate: number): Share[] {
  const shares = status.dsps.map(({ index, capacity_ns, reserved_ns }) => {
    const parts = task?.parts.filter(({ dsp }) => dsp === index) ?? [];
    const running = parts.reduce((sum, part) => sum + part.reserved_ns, 0);
    const others = Math.max(reserved_ns - running, 0);
    return { dsp: index, capacity: capacity_ns, others, running, edited: 0 };
  });
  const roomy = shares.filter((share) => freeOf(share) >= estimate);
  const home = roomy.find(({ running }) => running > 0) ?? roomy[0];
  const free = shares.reduce((sum, share) => sum + freeOf(share), 0);
  const portionOf = (share: Share): number => {
    if (home) return share === home ? 1 : 0;
    return free > 0 ? freeOf(share) / free : 1 / shares.length;
  };
  return shares.map((share) => ({ ...share, edited: estimate * portionOf(share) }));
}

/** By how much the edited graph is too costly. */
export function excessOf(shares: Share[]): number {
  return shares.reduce((sum, share) => sum + Math.max(share.edited - freeOf(share), 0), 0);
}

export function timeText(ns: number): string {
  const [amount, unit] = ns < 999_500 ? [ns / 1e3, 'µs'] : [ns / 1e6, 'ms'];
  return `${Number(amount.toPrecision(amount < 1 ? 1 : 3))} ${unit}`;
}
