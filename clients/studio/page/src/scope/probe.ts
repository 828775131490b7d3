import { call, listen, listenToProbe } from '../connection';

const RETRY_MS = 1000;

export interface Listener {
  /** Returns what takes the sound of this opening. */
  opened(rate: number, channels: number): (interleaved: Float32Array) => void;
  failed(reason: string): void;
}

/** Keeps a probe on a wire, through replacements and restarts. Returns how to stop. */
export function keepProbe(task: string, wire: string, listener: Listener): () => void {
  let current: { probe: number; stopListening: () => void } | undefined;
  let isWanted = true;
  let retry = 0;

  function close(probe: number): void {
    // It may have ended meanwhile, which is as good.
    call('probe.close', { probe }).catch(() => undefined);
  }

  async function open(): Promise<void> {
    try {
      const { probe, rate, channels } = await call('probe.open', { name: task, wire });
      if (!isWanted) return close(probe);
      current = { probe, stopListening: listenToProbe(probe, listener.opened(rate, channels)) };
    } catch (error) {
      if (!isWanted) return;
      listener.failed(error instanceof Error ? error.message : String(error));
      retry = window.setTimeout(() => void open(), RETRY_MS);
    }
  }

  function reopen(): void {
    current?.stopListening();
    current = undefined;
    void open();
  }

  const subscriptions = [
    listen('probe.ended', ({ probe }) => probe === current?.probe && reopen()),
    // No probe outlives rtmd, or the page's connection.
    listen('daemon', () => current && reopen()),
  ];
  void open();

  return () => {
    isWanted = false;
    clearTimeout(retry);
    subscriptions.forEach((unsubscribe) => unsubscribe());
    current?.stopListening();
    if (current) close(current.probe);
  };
}
