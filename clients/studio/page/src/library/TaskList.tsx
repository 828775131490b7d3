import type { ReactElement } from 'react';

import { findTask, useDaemon } from '../state/daemon';
import { useEditor } from '../state/editor';
import { openTask } from '../state/task';

export function TaskList(): ReactElement {
  const daemon = useDaemon();
  const open = useEditor((editor) => editor.running?.name);
  const tasks = daemon.status?.tasks.filter((task) => findTask(daemon, task.name) === task) ?? [];
  return (
    <section className="task-list" aria-label="Tasks">
      <h2 className="heading">Tasks in rtmd</h2>
      <div className="entries">
        {tasks.map(({ name, state, at }) => (
          <button
            key={name}
            className="entry row"
            aria-current={name === open}
            title={`Edit ${name}, which is ${state}`}
            onClick={() => openTask(name)}
          >
            <i className="lamp" data-tone={state === 'active' ? 'good' : undefined} />
            <b className="clipped grow">{name}</b>
            <small className="clipped" aria-hidden="true">
              {at}
            </small>
          </button>
        ))}
        {tasks.length === 0 && <p className="hint">None</p>}
      </div>
    </section>
  );
}
