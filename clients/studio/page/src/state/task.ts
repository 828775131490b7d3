// What the user does to tasks in rtmd.

import { call, refusalOf } from '../connection';
import { graphOf, taskFileOf } from '../graph/identity';
import type { Task } from '../protocol';
import { describeAll, findTask, useDaemon } from './daemon';
import { currentFile, fileOf, useEditor } from './editor';
import { replaceEditor } from './files';
import { inTurn } from './turns';
import { useVerdict } from './verdict';

/** The task that has the edited graph's name, whether or not edits reach it. */
export function useNamesake(): Task | undefined {
  const name = useEditor((editor) => fileOf(editor).name);
  return useDaemon((daemon) => findTask(daemon, name));
}

export function install(): void {
  void inTurn(async () => {
    const { file, serial } = useEditor.getState().history.present;
    useVerdict.setState({ refusal: undefined });
    try {
      await call('task.install', { file: taskFileOf(file) });
    } catch (error) {
      return useVerdict.setState({ refusal: refusalOf(error) });
    }
    useVerdict.setState({ refusedValues: {} });
    const now = useEditor.getState().history.present;
    if (now.serial === serial && now.file.name === file.name) useEditor.setState({ running: file });
  });
}

export function openTask(name: string): void {
  void inTurn(async () => {
    const file = graphOf((await call('task.open', { name })).file);
    await describeAll(file);
    replaceEditor(file);
    useVerdict.setState({ refusedValues: {} });
    useEditor.setState({ running: file });
  });
}

export function command(method: 'task.start' | 'task.stop' | 'task.remove'): void {
  const { name } = currentFile();
  void inTurn(() => call(method, { name }));
}

export function keepTask(keep: boolean): void {
  const { name } = currentFile();
  void inTurn(() => call('task.keep', { name, keep }));
}
