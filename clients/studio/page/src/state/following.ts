// Brings what other clients do to the running task into the editor, and loses no edit over it.

import { call, listen } from '../connection';
import { applyChanges, changesToTake, isSameShape, valueChanges } from '../graph/changes';
import { findModule } from '../graph/edits';
import { rewrite } from '../graph/history';
import { graphOf, type Graph } from '../graph/identity';
import type { Message } from '../protocol';
import { describeAll, findTask, useDaemon } from './daemon';
import { changeHistory, currentFile, fileOf, select, useEditor } from './editor';
import { replaceEditor } from './files';
import { notify } from './notices';
import { openTask } from './task';
import { needsInstall } from './tuning';
import { coalesced } from './turns';
import { useVerdict } from './verdict';

function takeValues(base: Graph, theirs: Graph): void {
  const { serial, file } = useEditor.getState().history.present;
  const changes = changesToTake(base, file, theirs, useDaemon.getState().descriptions);
  if (changes.length > 0)
    changeHistory((history) =>
      rewrite(history, (sheet) =>
        sheet.serial === serial ? { ...sheet, file: applyChanges(sheet.file, changes) } : sheet,
      ),
    );
  useEditor.setState({ running: theirs });
}

function takeGraph(theirs: Graph): void {
  const text = `Another client replaced ${theirs.name}.`;
  const hasEdits = needsInstall(useEditor.getState());
  useEditor.setState({ running: undefined });
  if (hasEdits) {
    const action = { label: 'Open theirs', run: () => openTask(theirs.name) };
    return notify({ tone: 'warning', text: `${text} Your edits are still here.`, action });
  }
  const { module } = useEditor.getState().selection;
  replaceEditor(theirs);
  if (module !== undefined && findModule(theirs, module)) select({ module });
  useEditor.setState({ running: theirs });
  notify({ tone: 'news', text });
}

/** A graph that merely has a task's name must not change its sound, unless it is that task. */
function joinIfSame(theirs: Graph): void {
  const file = currentFile();
  const changes = valueChanges(theirs, file, useDaemon.getState().descriptions);
  if (isSameShape(theirs, file) && changes.length === 0) useEditor.setState({ running: theirs });
}

async function catchUp(): Promise<void> {
  const { name } = currentFile();
  if (!useDaemon.getState().status) return;
  const opened = await call('task.open', { name }).catch(() => undefined);
  if (opened) await describeAll(opened.file);
  if (currentFile().name !== name || !useDaemon.getState().status) return;
  const { running } = useEditor.getState();
  if (!opened) return useEditor.setState({ running: undefined });
  const theirs = graphOf(opened.file, running ?? currentFile());
  if (!running) joinIfSame(theirs);
  else if (isSameShape(running, theirs)) takeValues(running, theirs);
  else takeGraph(theirs);
}

const follow = coalesced(catchUp);

function hear({ kind, name, id, text }: Message): void {
  if (name !== currentFile().name) return;
  if (kind === 'warning') notify({ tone: 'warning', text });
  if (kind !== 'replacement-failed') return;
  useEditor.setState({ running: undefined });
  useVerdict.setState({ refusal: { name: kind, message: text, module: id } });
  follow();
}

export function keepFollowing(): void {
  listen('changed', ({ name }) => name === currentFile().name && follow());
  listen('message', hear);
  useDaemon.subscribe((daemon, old) => {
    const { name } = currentFile();
    const isFirstStatus = daemon.status && !old.status;
    if (isFirstStatus || findTask(daemon, name)?.task !== findTask(old, name)?.task) follow();
  });
  useEditor.subscribe((editor, old) => {
    const isOtherSheet = editor.history.present.serial !== old.history.present.serial;
    if (isOtherSheet || fileOf(editor).name !== fileOf(old).name) follow();
  });
}
