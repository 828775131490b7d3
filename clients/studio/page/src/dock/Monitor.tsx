import type { ReactElement } from 'react';

import { formatEnd, isTerminal, parseEnd, withRange } from '../graph/ends';
import { twinIdOf } from '../graph/identity';
import { Scope } from '../scope/Scope';
import { useDaemon } from '../state/daemon';
import { fileOf, useDraft, type Draft } from '../state/editor';

/** The source of the selected wire, the selected module's output, or else what the task gives. */
function watchedOf(draft: Draft): string {
  const { wires } = fileOf(draft);
  const { module, wire = -1 } = draft.selection;
  const hasOut = wires.some(([, to]) => parseEnd(to).id === 'out');
  return withRange(wires[wire]?.[0] ?? module ?? (hasOut ? 'out' : 'in'), '');
}

/** The same, as the running task calls it. Undefined if it does not run. */
function probedOf(draft: Draft): string | undefined {
  if (!draft.running) return undefined;
  const end = parseEnd(watchedOf(draft));
  const id = isTerminal(end.id) ? end.id : twinIdOf(fileOf(draft), end.id, draft.running);
  return id === undefined ? undefined : formatEnd({ ...end, id });
}

export function Monitor(): ReactElement {
  const watched = useDraft(watchedOf);
  const name = useDraft((draft) => draft.running?.name);
  const probed = useDraft(probedOf);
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
