// Sends the draft's values to the running task, whether a drag, an undo or A/B changed them.

import isEqual from 'fast-deep-equal';

import { call, refusalOf } from '../connection';
import { applyChanges, isSameShape, pathOf, valueChanges, type Change } from '../graph/changes';
import { twinIdOf } from '../graph/identity';
import { useDaemon } from './daemon';
import { currentFile, fileOf, useDraft, type Draft } from './editor';
import { coalesced } from './turns';
import { useVerdict } from './verdict';

function unsentChanges(draft: Draft): Change[] {
  const { descriptions } = useDaemon.getState();
  return draft.running ? valueChanges(draft.running, fileOf(draft), descriptions) : [];
}

function canSend(change: Change): boolean {
  const refused = useVerdict.getState().refusedValues[pathOf(change)];
  return !change.parameter.fixed && !isEqual(refused, change.value);
}

/** Whether the draft has edits that only installing it can make heard. */
export function needsInstall(draft: Draft): boolean {
  if (!draft.running || !isSameShape(draft.running, fileOf(draft))) return true;
  return !unsentChanges(draft).every(canSend);
}

/** A value that is chosen anew is tried anew, since what stood in its way may have gone. */
function forgetRefusals(draft: Draft): void {
  const refused = Object.entries(useVerdict.getState().refusedValues);
  if (refused.length === 0) return;
  const unsent = new Map(unsentChanges(draft).map((change) => [pathOf(change), change.value]));
  const standing = refused.filter(([path, value]) => isEqual(unsent.get(path), value));
  useVerdict.setState({ refusedValues: Object.fromEntries(standing) });
}

async function sendValues(): Promise<void> {
  const draft = useDraft.getState();
  const { running } = draft;
  const changes = unsentChanges(draft).filter(canSend);
  if (!running || changes.length === 0 || !useDaemon.getState().status) return;
  const values = Object.fromEntries(changes.map((change) => [pathOf(change), change.value]));
  try {
    await call('task.set', { name: running.name, values });
    if (useDraft.getState().running === running)
      useDraft.setState({ running: applyChanges(running, changes) });
  } catch (error) {
    if (!useDaemon.getState().isConnected) return;
    const refusal = refusalOf(error);
    useVerdict.setState(({ refusedValues }) => ({
      refusal: { ...refusal, module: twinIdOf(running, refusal.module, currentFile()) },
      refusedValues: { ...refusedValues, ...values },
    }));
  }
}

export function keepTuning(): void {
  const tune = coalesced(sendValues);
  useDraft.subscribe((draft, old) => {
    if (fileOf(draft) === fileOf(old) && draft.running === old.running) return;
    forgetRefusals(draft);
    tune();
  });
}
