import { Handle, Position } from '@xyflow/react';
import type { KeyboardEvent, ReactElement } from 'react';

import { endOf, type Port } from '../graph/ports';
import { pickPort, useWiring } from '../state/editing';
import { toKey } from './elements';

function PortHandle({ port }: { port: Port }): ReactElement {
  const start = useWiring((wiring) => wiring.start);
  const isInput = port.side === 'input';

  function press(event: KeyboardEvent): void {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    pickPort(port);
  }

  return (
    <Handle
      id={toKey(port.section)}
      type={isInput ? 'target' : 'source'}
      position={isInput ? Position.Left : Position.Right}
      role="button"
      tabIndex={0}
      aria-label={`${isInput ? 'Input' : 'Output'} of ${endOf(port)}`}
      aria-pressed={start?.side === port.side && endOf(start) === endOf(port)}
      title={port.isFifo ? `${port.label} (FIFO)` : port.label}
      data-fifo={port.isFifo || undefined}
      data-wanted={(start && start.side !== port.side) || undefined}
      onClick={() => pickPort(port)}
      onKeyDown={press}
    />
  );
}

/** The ports of one side of a module. They show their names only if there are several. */
export function Ports({ ports }: { ports: Port[] }): ReactElement {
  return (
    <div className="ports">
      {ports.map((port) => (
        <div key={port.section} className="port" data-side={port.side}>
          {ports.length > 1 && <span className="clipped">{port.label}</span>}
          <PortHandle port={port} />
        </div>
      ))}
    </div>
  );
}
