// Calls about the running task take turns, so that none acts on what another is about to change.

import { notifyError } from './notices';

let last = Promise.resolve();

/** A failure becomes a notice. */
export function inTurn(job: () => Promise<unknown>): Promise<void> {
  last = last.then(job).then(() => undefined, notifyError);
  return last;
}

/** Returns how to ask for `job`. All requests made before it starts share one run. */
export function coalesced(job: () => Promise<void>): () => void {
  let isWaiting = false;
  return () => {
    if (isWaiting) return;
    isWaiting = true;
    void inTurn(() => {
      isWaiting = false;
      return job();
    });
  };
}
