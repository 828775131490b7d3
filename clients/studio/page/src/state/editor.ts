// The graph that is being edited, with its history and its selection.

import { create } from 'zustand';

import { emptyFile, findModule } from '../graph/edits';
import { isTerminal } from '../graph/ends';
import { endStep, record, startHistory, stepBack, stepForward } from '../graph/history';
import type { History } from '../graph/history';
import type { Graph } from '../graph/identity';
import { completeLayout } from '../graph/layout';

/** What one undo brings back. */
export interface Sheet {
  file: Graph;
  /** Tells apart the files that have been opened. */
  serial: number;
  side: 'A' | 'B';
  /** Has the values of the side that is not heard. */
  otherSide?: Graph;
}

/** A module by its id, or a wire by its index. */
export type Selection = { module?: string; wire?: number };

export interface Editor {
  history: History<Sheet>;
  selection: Selection;
  /** The file as it was opened or last saved. */
  saved?: Graph;
  /** The task as rtmd was last known to have it. Values reach the modules that have its keys. */
  running?: Graph;
}

const firstFile = emptyFile();
let lastSerial = 0;

export const useEditor = create<Editor>(() => ({
  history: startHistory<Sheet>({ file: firstFile, serial: lastSerial, side: 'A' }),
  selection: {},
  saved: firstFile,
}));

export const fileOf = (editor: Editor): Graph => editor.history.present.file;
export const isUnsaved = (editor: Editor): boolean => fileOf(editor) !== editor.saved;
export const currentFile = (): Graph => fileOf(useEditor.getState());

function survivorOf({ module, wire }: Selection, old: Graph, file: Graph): Selection {
  if (module !== undefined) return isTerminal(module) || findModule(file, module) ? { module } : {};
  return file.wires.length === old.wires.length ? { wire } : {};
}

/** Another file, or another name, is no longer the running task's. */
export function changeHistory(change: (history: History<Sheet>) => History<Sheet>): void {
  useEditor.setState(({ history: old, selection, running }) => {
    const history = change(old);
    const { file, serial } = history.present;
    if (serial !== old.present.serial) return { history, selection: {}, running: undefined };
    return {
      history,
      selection: survivorOf(selection, old.present.file, file),
      running: running?.name === file.name ? running : undefined,
    };
  });
}

/** Part of a gesture, which `commit` ends. */
export function adjust(change: (file: Graph) => Graph): void {
  const file = change(currentFile());
  if (file !== currentFile()) changeHistory((old) => record(old, { ...old.present, file }));
}

export function commit(): void {
  changeHistory(endStep);
}

/** One whole step. */
export function edit(change: (file: Graph) => Graph): void {
  commit();
  adjust(change);
  commit();
}

export function editSheet(change: (sheet: Sheet) => Sheet): void {
  changeHistory((old) => endStep(record(endStep(old), change(old.present))));
}

/** It is a step like any other, so undo brings back what was there. */
export function openSheet(opened: Graph): void {
  const file = completeLayout(opened);
  editSheet(() => ({ file, serial: ++lastSerial, side: 'A' }));
  useEditor.setState({ saved: file });
}

export function undo(): void {
  changeHistory(stepBack);
}

export function redo(): void {
  changeHistory(stepForward);
}

export function select(selection: Selection): void {
  useEditor.setState({ selection });
}
