// A task file as React Flow's nodes and edges.

import type { Edge, Node } from '@xyflow/react';

import type { Descriptions } from '../graph/changes';
import { parseEnd, type Wire } from '../graph/ends';
import { idsOf, positionOf, widthOf } from '../graph/layout';
import { findPort, portsOf, type Port } from '../graph/ports';
import type { Description, ModuleEntry, TaskFile } from '../protocol';

export type ModuleNode = Node<{
  id: string;
  module?: ModuleEntry;
  description?: Description;
  inputs: Port[];
  outputs: Port[];
}>;

/** Wires between the same two ports have offsets around 0, so that they lie side by side. */
export type WireEdge = Edge<{ wire: Wire; offset: number }>;

/** React Flow puts its ids into selectors unescaped, and takes an empty one for none. */
export const toKey = (name: string): string => `_${encodeURIComponent(name)}`;
export const fromKey = (key: string): string => decodeURIComponent(key.slice(1));

export function nodesOf(file: TaskFile, descriptions: Descriptions): ModuleNode[] {
  const wiresAt = new Map(idsOf(file).map((id): [string, Wire[]] => [id, []]));
  for (const wire of file.wires) for (const end of wire) wiresAt.get(parseEnd(end).id)?.push(wire);
  return idsOf(file).map((id, index) => {
    const module = file.modules[index - 1];
    const description = module && descriptions.get(module.use);
    const wires = wiresAt.get(id) ?? [];
    const inputs = portsOf(id, 'input', description, wires);
    const outputs = portsOf(id, 'output', description, wires);
    const [x, y] = positionOf(file, id) ?? [0, 0];
    return {
      id: toKey(id),
      type: 'module',
      position: { x, y },
      width: widthOf(id),
      ariaLabel: `Module ${id}`,
      data: { id, module, description, inputs, outputs },
    };
  });
}

export function edgesOf(wires: Wire[], nodes: ModuleNode[]): WireEdge[] {
  const byId = new Map(nodes.map(({ data }) => [data.id, data]));
  const keysOf = (end: string, side: 'inputs' | 'outputs'): [string, string] => {
    const { id, section } = parseEnd(end);
    return [toKey(id), toKey(findPort(byId.get(id)?.[side] ?? [], section)?.section ?? '')];
  };
  const bundles = new Map<string, { offset: number }[]>();
  const edges = wires.map((wire, index) => {
    const [source, sourceHandle] = keysOf(wire[0], 'outputs');
    const [target, targetHandle] = keysOf(wire[1], 'inputs');
    const data = { wire, offset: 0 };
    const route = [source, sourceHandle, target, targetHandle].join();
    bundles.set(route, [...(bundles.get(route) ?? []), data]);
    const ariaLabel = `Wire from ${wire[0]} to ${wire[1]}`;
    const ends = { source, sourceHandle, target, targetHandle };
    return { id: String(index), type: 'wire', ...ends, ariaLabel, data };
  });
  for (const bundle of bundles.values())
    bundle.forEach((data, index) => (data.offset = index - (bundle.length - 1) / 2));
  return edges;
}

/** The module or the wire that an element of the canvas is part of. */
export function selectionAt(element: Element): { module?: string; wire?: number } | undefined {
  const keyOf = (kind: string): string | undefined =>
    element.closest<HTMLElement>(`.react-flow__${kind}`)?.dataset.id;
  const [node, edge] = [keyOf('node'), keyOf('edge')];
  if (node !== undefined) return { module: fromKey(node) };
  return edge === undefined ? undefined : { wire: Number(edge) };
}
