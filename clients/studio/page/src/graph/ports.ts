// The sections of a module that wires can reach.

import type { Description } from '../protocol';
import { formatEnd, parseEnd, type Wire } from './ends';

export type Side = 'input' | 'output';

export interface Port {
  id: string;
  side: Side;
  /** Empty for the first on its side, which a wire need not name. */
  section: string;
  label: string;
  isFifo: boolean;
}

function declaredPorts(id: string, side: Side, description: Description | undefined): Port[] {
  if (id === (side === 'input' ? 'in' : 'out')) return [];
  if (!description) return [{ id, side, section: '', label: '', isFifo: false }];
  return description.sections
    .filter(({ kind }) => kind.startsWith(side))
    .map(({ name, kind }, index) => ({
      id,
      side,
      section: index === 0 ? '' : name,
      label: name,
      isFifo: kind.endsWith('fifo'),
    }));
}

export function findPort(ports: Port[], section: string): Port | undefined {
  return ports.find((port) => port.section === section || port.label === section);
}

/** Includes those that only a wire names, so that a wrong wire can be seen and deleted. */
export function portsOf(
  id: string,
  side: Side,
  description: Description | undefined,
  wires: Wire[],
): Port[] {
  const ports = declaredPorts(id, side, description);
  for (const wire of wires) {
    const { id: owner, section } = parseEnd(wire[side === 'output' ? 0 : 1]);
    if (owner === id && !findPort(ports, section))
      ports.push({ id, side, section, label: section, isFifo: false });
  }
  return ports;
}

export function endOf({ id, section }: Pick<Port, 'id' | 'section'>): string {
  return formatEnd({ id, section, range: '' });
}

/** Whether sound can go through it, so that it can be put into a wire. */
export function isFilter(description: Description): boolean {
  const has = (side: Side): boolean => description.sections.some((s) => s.kind.startsWith(side));
  return has('input') && has('output');
}
