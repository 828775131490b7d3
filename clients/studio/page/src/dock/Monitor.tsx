import type { ReactElement } from 'react';

import { formatEnd, isTerminal, parseEnd, withRange } from '../graph/ends';
import { twinIdOf } from '../graph/identity';
import { Scope } from '../scope/Scope';
import { useDaemon } from '../state/daemon';
import { fileOf, useEditor, type Editor } from '../state/editor';

/** The source of the selected wire, the selected module's output, or else what the task gives. */
function watchedOf(editor: Editor): string {
  const { wires } = fileOf(editor);
  const { module, wire = -1 } = editor.selection;
  const hasOut = wires.some(([, to]) => parseEnd(to).id === 'out');
  return withRange(wires[wire]?.[0] ?? module ?? (hasOut ? 'out' : 'in'), '');
}

/** The same, as the running task calls it. Undefined if it does not run. */
function probedOf(editor: Editor): string | undefined {
  if (!editor.running) return undefined;
  const end = parseEnd(watchedOf(editor));
  const id = isTerminal(end.id) ? end.id : twinIdOf(fileOf(editor), end.id, editor.running);
  return id === undefined ? undefined : formatEnd({ ...end, id });
}

export function Monitor(): ReactElement {
  const watched = useEditor(watchedOf);
  const name = useEditor((editor) => editor.running?.name);
  const probed = useEditor(probedOf);
  const isConnected = useDaemon((daemon) => daemon.isConnected);
  return (
    <section className="monitor" aria-label="Signal">
      <div className="row">
        <h2 className="heading">Signal</h2>
        {name !== undefined && <b className="clipped">{probed ?? watched}</b>}
      </div>
      {name !== undefined && probed !== undefined && isConnected ? (
        <Scope key={`${name} ${probed}`} task={name} wire={probed} />
      ) : (
        <p className="monitor-idle hint">Meters and a spectrum appear here once this runs.</p>
      )}
    </section>
  );
}
