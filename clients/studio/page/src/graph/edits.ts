// Changes to a task file. Each returns a new file, or the same one if there is nothing to do.

import { formatEnd, isTerminal, parseEnd, type Wire } from './ends';
import type { Graph, Module } from './identity';

export type Position = [x: number, y: number];

const MAX_NAME_BYTES = 127;
const MAX_STEM_LENGTH = 24;

export function emptyFile(): Graph {
  const layout: Graph['layout'] = { in: [0, 0], out: [640, 0] };
  return { version: 1, name: 'untitled', modules: [], wires: [], layout };
}

export function findModule(file: Graph, id: string): Module | undefined {
  return file.modules.find((module) => module.id === id);
}

export function nameComplaint(name: string): string | undefined {
  if (name === '') return 'It needs a name.';
  const isLong = new TextEncoder().encode(name).length > MAX_NAME_BYTES;
  return isLong ? `A name has up to ${MAX_NAME_BYTES} bytes.` : undefined;
}

export function idComplaint(file: Graph, id: string): string | undefined {
  if (/[\s.[\]=]/.test(id)) return 'An id has no space and none of . [ ] =';
  if (isTerminal(id) || findModule(file, id)) return `"${id}" is taken.`;
  return nameComplaint(id);
}

/** "gain", then "gain2". A path or a plugin gives its last word. */
export function freeId(file: Graph, use: string): string {
  const words = use.replace(/\.so$/, '').split(/[/:#]/);
  const stem = (words.findLast(Boolean) ?? 'module')
    .replace(/[^\w-]/g, '_')
    .slice(0, MAX_STEM_LENGTH);
  let id = stem;
  for (let count = 2; idComplaint(file, id); count++) id = `${stem}${count}`;
  return id;
}

export function moveModule(file: Graph, id: string, [x, y]: Position): Graph {
  return { ...file, layout: { ...file.layout, [id]: [Math.round(x), Math.round(y)] } };
}

export function addModule(file: Graph, module: Module, position: Position): Graph {
  return moveModule({ ...file, modules: [...file.modules, module] }, module.id, position);
}

export function changeModule(file: Graph, id: string, change: Partial<Module>): Graph {
  const modules = file.modules.map((old) => (old.id === id ? { ...old, ...change } : old));
  return { ...file, modules };
}

export function removeModule(file: Graph, id: string): Graph {
  if (!findModule(file, id)) return file;
  return {
    ...file,
    modules: file.modules.filter((module) => module.id !== id),
    wires: file.wires.filter((wire) => wire.every((end) => parseEnd(end).id !== id)),
    layout: Object.fromEntries(Object.entries(file.layout ?? {}).filter(([key]) => key !== id)),
  };
}

export function renameModule(file: Graph, old: string, id: string): Graph {
  const rename = (name: string): string => (name === old ? id : name);
  const renameEnd = (text: string): string => {
    const end = parseEnd(text);
    return formatEnd({ ...end, id: rename(end.id) });
  };
  const places = Object.entries(file.layout ?? {}).filter(([key]) => key !== id);
  return {
    ...changeModule(file, old, { id }),
    wires: file.wires.map(([from, to]) => [renameEnd(from), renameEnd(to)]),
    layout: Object.fromEntries(places.map(([key, place]) => [rename(key), place])),
  };
}

export function addWire(file: Graph, wire: Wire): Graph {
  const exists = file.wires.some(([from, to]) => from === wire[0] && to === wire[1]);
  return exists ? file : { ...file, wires: [...file.wires, wire] };
}

/** With no `wires`, it removes the wire. */
export function replaceWire(file: Graph, index: number, ...wires: Wire[]): Graph {
  return { ...file, wires: file.wires.flatMap((old, at) => (at === index ? wires : [old])) };
}

/** Leads a wire through the module `id`. The outer ends keep their ranges. */
export function spliceWire(file: Graph, index: number, id: string): Graph {
  const wire = file.wires[index];
  return wire ? replaceWire(file, index, [wire[0], id], [id, wire[1]]) : file;
}
