import { useUpdateNodeInternals, type NodeProps } from '@xyflow/react';
import { useEffect, useRef, type ReactElement } from 'react';

import { timeText } from '../graph/budget';
import { captionOf } from '../graph/caption';
import { toneOf, useFault, useVerdict } from '../state/verdict';
import type { ModuleNode } from './elements';
import { Ports } from './Ports';

function Face({ id, module, description }: ModuleNode['data']): ReactElement {
  const cost = useVerdict(({ estimate }) => estimate?.modules.find((entry) => entry.id === id));
  if (!module) return <b className="module-face">{id}</b>;
  const switches = ['bypass', 'mute'].filter((name) => module.set?.[name] === true);
  return (
    <div className="module-face">
      <div className="row">
        <b className="clipped grow">{id}</b>
        {module.use !== id && <small className="clipped">{description?.name ?? module.use}</small>}
      </div>
      <div className="module-caption clipped" data-switched={switches.length > 0 || undefined}>
        {switches.join(' · ') || (description && captionOf(description, module.set))}
      </div>
      <small className="row">
        <span className="grow">{cost && `${cost.channels} ch`}</span>
        {cost && timeText(cost.estimate_ns)}
      </small>
    </div>
  );
}

/** React Flow has to be told when a node's handles change. */
function usePortUpdates(key: string, { inputs, outputs }: ModuleNode['data']): void {
  const update = useUpdateNodeInternals();
  const ports = [...inputs, ...outputs].map(({ side, section }) => side + section).join();
  const measured = useRef(ports);
  useEffect(() => {
    if (measured.current !== ports) update(key);
    measured.current = ports;
  }, [update, key, ports]);
}

export function ModuleCard({ id: key, data }: NodeProps<ModuleNode>): ReactElement {
  const anyFault = useFault();
  const fault = anyFault?.module === data.id ? anyFault : undefined;
  usePortUpdates(key, data);
  return (
    <div
      className={data.module ? 'module' : 'module terminal'}
      data-testid={`module-${data.id}`}
      data-tone={fault && toneOf(fault)}
    >
      <Ports ports={data.inputs} />
      <Face {...data} />
      <Ports ports={data.outputs} />
      {fault && <p className="module-fault">{fault.message}</p>}
    </div>
  );
}
