// What the user does to the graph, by pointer or by key.

import { create } from 'zustand';

import * as edits from '../graph/edits';
import { newModule } from '../graph/identity';
import { freePosition, idsOf } from '../graph/layout';
import { endOf, isFilter, portsOf, type Port } from '../graph/ports';
import { describe, useDaemon } from './daemon';
import { currentFile, edit, select, useEditor } from './editor';

/** The port that a wire has been begun at, by a tap or a key. */
export const useWiring = create<{ start?: Port }>(() => ({}));

/** Puts it into the wire `into` if sound can go through it. Rejects if there is no such module. */
export async function placeModule(use: string, at: edits.Position, into?: number): Promise<void> {
  const description = await describe(use);
  if (description.is_family) throw new Error(description.summary);
  const id = edits.freeId(currentFile(), use);
  edit((old) => {
    const file = edits.addModule(old, newModule({ id, use }), freePosition(old, at));
    return into !== undefined && isFilter(description) ? edits.spliceWire(file, into, id) : file;
  });
  select({ module: id });
}

export function renameModule(old: string, id: string): void {
  edit((file) => edits.renameModule(file, old, id));
  if (useEditor.getState().selection.module === undefined) select({ module: id });
}

export function deleteSelection(): void {
  const { module, wire } = useEditor.getState().selection;
  cancelWire();
  if (module !== undefined) edit((file) => edits.removeModule(file, module));
  else if (wire !== undefined) edit((file) => edits.replaceWire(file, wire));
}

export function cancelWire(): void {
  useWiring.setState({ start: undefined });
}

/** Begins a wire, or ends the one that was begun on the other side. */
export function pickPort(port: Port): void {
  const { start } = useWiring.getState();
  if (!start || start.side === port.side || !idsOf(currentFile()).includes(start.id))
    return useWiring.setState({ start: port });
  const [from, to] = port.side === 'input' ? [start, port] : [port, start];
  edit((file) => edits.addWire(file, [endOf(from), endOf(to)]));
  cancelWire();
}

/** Picks the selected module's first output, or its first input if a wire is looking for one. */
export function wireSelection(): void {
  const { module: id } = useEditor.getState().selection;
  if (id === undefined) return;
  const use = edits.findModule(currentFile(), id)?.use ?? '';
  const side = useWiring.getState().start?.side === 'output' ? 'input' : 'output';
  const [port] = portsOf(id, side, useDaemon.getState().descriptions.get(use), []);
  if (port) pickPort(port);
}
