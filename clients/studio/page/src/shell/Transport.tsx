import type { ReactElement } from 'react';

import type { Task } from '../protocol';
import { useDaemon } from '../state/daemon';
import { useEditor } from '../state/editor';
import { command, install, keepTask, useNamesake } from '../state/task';
import { needsInstall } from '../state/tuning';
import { useVerdict } from '../state/verdict';

function stateOf(task: Task | undefined, isJoined: boolean, isEdited: boolean): [string, string?] {
  if (!task) return ['Not installed'];
  if (!isJoined) return ['Differs from rtmd’s', 'warning'];
  if (task.state !== 'active') return ['Stopped', task.culprit ? 'error' : undefined];
  return isEdited ? ['Live, with edits to apply', 'warning'] : ['Live', 'good'];
}

function Commands({ task }: { task: Task }): ReactElement {
  const isActive = task.state === 'active';
  return (
    <>
      <button onClick={() => command(isActive ? 'task.stop' : 'task.start')}>
        {isActive ? 'Stop' : 'Start'}
      </button>
      <button title="Take it out of rtmd" onClick={() => command('task.remove')}>
        Remove
      </button>
      <button
        aria-pressed={task.kept}
        title="Have it back whenever rtmd starts"
        onClick={() => keepTask(!task.kept)}
      >
        Keep
      </button>
    </>
  );
}

/** The running task's state, and what can be done to it. */
export function Transport(): ReactElement {
  const task = useNamesake();
  const isConnected = useDaemon((daemon) => daemon.isConnected);
  const editor = useEditor();
  // A refused value is an edit that is still to be applied.
  useVerdict((verdict) => verdict.refusedValues);
  const isEdited = needsInstall(editor);
  const [state, tone] = isConnected
    ? stateOf(task, editor.running !== undefined, isEdited)
    : ['Offline', 'error'];
  return (
    <>
      <button
        className={isEdited ? 'install primary' : 'install'}
        disabled={!isConnected}
        title={task ? 'Cross-fade from the running task to this graph' : 'Run this graph'}
        onClick={install}
      >
        {task ? 'Apply' : 'Install'}
      </button>
      {task && <Commands task={task} />}
      <span className="task-state row" role="status" data-tone={tone}>
        <i className="lamp" />
        <span className="clipped">{state}</span>
      </span>
    </>
  );
}
