// Opening, importing and saving.

import { call } from '../connection';
import { emptyFile } from '../graph/edits';
import { graphOf, taskFileOf, type Graph } from '../graph/identity';
import { fileText } from '../graph/text';
import { describeAll } from './daemon';
import { currentFile, isUnsaved, openSheet, select, useEditor } from './editor';
import { notify, notifyError } from './notices';

const MAX_FILE_MIB = 8;
const MAX_MODULES = 512;
const MAX_WIRES = 2048;

/** Throws if a browser would hang over drawing it. */
export function replaceEditor(file: Graph): void {
  if (file.modules.length > MAX_MODULES || file.wires.length > MAX_WIRES)
    throw new Error(
      `${file.name} is too large to draw: the limit is ${MAX_MODULES} modules and ${MAX_WIRES} wires.`,
    );
  if (isUnsaved(useEditor.getState()))
    notify({ tone: 'news', text: `${currentFile().name} was not saved. Undo brings it back.` });
  openSheet(file);
}

export function newFile(): void {
  replaceEditor(emptyFile());
}

function base64Of(source: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${source.name} cannot be read as a file.`));
    reader.readAsDataURL(source);
  });
}

async function read(source: File): Promise<void> {
  const { name, size } = source;
  if (size > MAX_FILE_MIB * 2 ** 20)
    throw new Error(`${name} is too large: a task file has up to ${MAX_FILE_MIB} MiB.`);
  const data = await base64Of(source);
  const { file, imported, warnings } = await call('file.read', { name, data });
  await describeAll(file);
  replaceEditor(graphOf(file));
  if (imported) select({ module: file.modules.find(({ use }) => use.endsWith('eq'))?.id });
  const text = `${imported ? 'Imported' : 'Opened'} ${name}`;
  if (warnings.length > 0) notify({ tone: 'warning', text: `${text}, but:`, details: warnings });
  else if (imported) notify({ tone: 'news', text: `${text}.` });
}

/** A task file, or an equaliser's export. */
export function openFiles(files: FileList | null): void {
  if (files && files.length > 1) notify({ tone: 'error', text: 'Open one file at a time.' });
  else if (files?.[0]) read(files[0]).catch(notifyError);
}

/** It needs neither rtmd nor the server. */
export function saveFile(): void {
  const file = currentFile();
  // A running task's name may have control characters, and a file's may not.
  const name = file.name.replace(/\p{Cc}/gu, '_');
  const text = fileText({ ...taskFileOf(file), name });
  const anchor = document.createElement('a');
  anchor.href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  anchor.download = `${name}.json`;
  anchor.click();
  URL.revokeObjectURL(anchor.href);
  useEditor.setState({ saved: file });
}

export function chooseFile(): void {
  document.querySelector<HTMLInputElement>('#file-chooser')?.click();
}
