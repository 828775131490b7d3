import type { ReactElement } from 'react';

import { parseEnd, withRange } from '../graph/ends';
import { idsOf } from '../graph/layout';
import { Scope } from '../scope/Scope';
import { useDaemon } from '../state/daemon';
import { fileOf, useDraft, type Draft } from '../state/draft';

/** The source of the selected wire, the selected module's output, or else what the task gives. */
function watchedOf(draft: Draft): string {
  const { wires } = fileOf(draft);
  const { module, wire = -1 } = draft.selection;
  const hasOut = wires.some(([, to]) => parseEnd(to).id === 'out');
  return withRange(wires[wire]?.[0] ?? module ?? (hasOut ? 'out' : 'in'), '');
}

export function Monitor(): ReactElement {
  const watched = useDraft(watchedOf);
  const name = useDraft((draft) => draft.running?.name);
  const isRunning = useDraft(
    ({ running }) => running !== undefined && idsOf(running).includes(parseEnd(watched).id),
  );
  const isConnected = useDaemon((daemon) => daemon.isConnected);
  return (
    <section className="monitor" aria-label="Signal">
      <div className="row">
        <h2 className="heading">Signal</h2>
        {name !== undefined && <b className="clipped">{watched}</b>}
      </div>
      {name !== undefined && isRunning && isConnected ? (
        <Scope key={`${name} ${watched}`} task={name} wire={watched} />
      ) : (
        <p className="monitor-idle hint">Meters and a spectrum appear here once this runs.</p>
      )}
    </section>
  );
}
