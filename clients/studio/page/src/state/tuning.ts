// Sends the editor's values to the running task, whether a drag, an undo or A/B changed them.

import isEqual from 'fast-deep-equal';

import { call, refusalOf } from '../connection';
import { applyChanges, isSameShape, pathOf, valueChanges, type Change } from '../graph/changes';
import { twinIdOf } from '../graph/identity';
import { useDaemon } from './daemon';
import { currentFile, fileOf, useEditor, type Editor } from './editor';
import { coalesced } from './turns';
import { useVerdict } from './verdict';

function unsentChanges(editor: Editor): Change[] {
  const { descriptions } = useDaemon.getState();
  return editor.running ? valueChanges(editor.running, fileOf(editor), descriptions) : [];
}

function canSend(change: Change): boolean {
  const refused = useVerdict.getState().refusedValues[pathOf(change)];
  return !change.parameter.fixed && !isEqual(refused, change.value);
}

/** Whether the editor has edits that only installing it can make heard. */
export function needsInstall(editor: Editor): boolean {
  if (!editor.running || !isSameShape(editor.running, fileOf(editor))) return true;
  return !unsentChanges(editor).every(canSend);
}

/** A value that is chosen anew is tried anew, since what stood in its way may have gone. */
function forgetRefusals(editor: Editor): void {
  const refused = Object.entries(useVerdict.getState().refusedValues);
  if (refused.length === 0) return;
  const unsent = new Map(unsentChanges(editor).map((change) => [pathOf(change), change.value]));
  const standing = refused.filter(([path, value]) => isEqual(unsent.get(path), value));
  useVerdict.setState({ refusedValues: Object.fromEntries(standing) });
}

async function sendValues(): Promise<void> {
  const editor = useEditor.getState();
  const { running } = editor;
  const changes = unsentChanges(editor).filter(canSend);
  if (!running || changes.length === 0 || !useDaemon.getState().status) return;
  const values = Object.fromEntries(changes.map((change) => [pathOf(change), change.value]));
  try {
    await call('task.set', { name: running.name, values });
    if (useEditor.getState().running === running)
      useEditor.setState({ running: applyChanges(running, changes) });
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
  useEditor.subscribe((editor, old) => {
    if (fileOf(editor) === fileOf(old) && editor.running === old.running) return;
    forgetRefusals(editor);
    tune();
  });
}
