import { useReactFlow } from '@xyflow/react';
import type { ReactElement } from 'react';

import { endOf } from '../graph/ports';
import { fileOf, useEditor } from '../state/editor';
import { useWiring } from '../state/editing';
import { toneOf, useFault } from '../state/verdict';
import { IconButton } from '../widgets/IconButton';
import { useView } from './view';

const FAULT_TITLES = { refused: 'Refused', stopped: 'Stopped', flawed: 'Not ready' };

/** The one line above the graph: what to do next, or what is wrong. */
function Prompt(): ReactElement | undefined {
  const start = useWiring((wiring) => wiring.start);
  const fault = useFault();
  if (start)
    return (
      <p className="canvas-prompt" data-tone="news" role="status">
        <b>Wiring {endOf(start)}</b> Choose an {start.side === 'output' ? 'input' : 'output'}, or
        press <kbd>Esc</kbd>
      </p>
    );
  if (!fault) return undefined;
  return (
    <p
      className="canvas-prompt"
      data-tone={toneOf(fault)}
      role={fault.kind === 'flawed' ? 'status' : 'alert'}
    >
      <b>{FAULT_TITLES[fault.kind]}</b> {fault.message}
    </p>
  );
}

export function Overlays(): ReactElement {
  const { modules, wires } = useEditor(fileOf);
  const { zoomIn, zoomOut } = useReactFlow();
  const { fit, tidy } = useView();
  return (
    <>
      <Prompt />
      {modules.length + wires.length === 0 && (
        <p className="canvas-welcome">
          <b>Drag modules here, and wire them from in to out.</b>
          Or drop a task file, or an equaliser’s export.
        </p>
      )}
      <div className="canvas-tools">
        <IconButton icon="minus" label="Zoom out" onClick={() => void zoomOut()} />
        <IconButton icon="plus" label="Zoom in" onClick={() => void zoomIn()} />
        <IconButton icon="fit" label="Show all" onClick={fit} />
        <IconButton icon="arrange" label="Arrange" onClick={tidy} />
      </div>
    </>
  );
}
