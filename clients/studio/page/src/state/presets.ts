// Presets, which rtm stores, and the two sides A and B, which the editor holds.

import { call } from '../connection';
import { applyChanges, valueChanges } from '../graph/changes';
import { graphOf } from '../graph/identity';
import { withValuesOf } from '../graph/values';
import { useDaemon } from './daemon';
import { edit, editSheet, useEditor } from './editor';

/** The first switch finds the other side equal to this one. */
export function switchSide(): void {
  editSheet(({ file, serial, side, otherSide = file }) => ({
    file: withValuesOf(file, otherSide),
    serial,
    side: side === 'A' ? 'B' : 'A',
    otherSide: file,
  }));
}

export function copySide(): void {
  editSheet((sheet) => ({ ...sheet, otherSide: sheet.file }));
}

/** The values that it changes become one step of the editor's history. */
export async function applyPreset(name: string, preset: string): Promise<void> {
  await call('preset.apply', { name, preset });
  const { file: applied } = await call('task.open', { name });
  const { running } = useEditor.getState();
  if (running?.name !== name) return;
  const { descriptions } = useDaemon.getState();
  const changes = valueChanges(running, graphOf(applied, running), descriptions);
  edit((file) => applyChanges(file, changes));
  useEditor.setState({ running: applyChanges(running, changes) });
}
