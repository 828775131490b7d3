// Changes to a task file. Each returns a new file, or the same one if there is nothing to do.

import type { ModuleEntry, TaskFile } from '../protocol';
import { formatEnd, isTerminal, parseEnd, type Wire } from './ends';

export type Position = [x: number, y: number];

const MAX_NAME_BYTES = 127;
const MAX_STEM_LENGTH = 24;

export function emptyFile(): TaskFile {
  const layout: TaskFile['layout'] = { in: [0, 0], out: [640, 0] };
  return { version: 1, name: 'untitled', modules: [], wires: [], layout };
}

export function findModule(file: TaskFile, id: string): ModuleEntry | undefined {
  return file.modules.find((module) => module.id === id);
}

export function nameComplaint(name: string): string | undefined {
  if (name === '') return 'It needs a name.';
  const isLong = new TextEncoder().encode(name).length > MAX_NAME_BYTES;
  return isLong ? `A name has up to ${MAX_NAME_BYTES} bytes.` : undefined;
}

export function idComplaint(file: TaskFile, id: string): string | undefined {
  if (/[\s.[\]=]/.test(id)) return 'An id has no space and none of . [ ] =';
  if (isTerminal(id) || findModule(file, id)) return `"${id}" is taken.`;
  return nameComplaint(id);
}

/** "gain", then "gain2". A path or a plugin gives its last word. */
export function freeId(file: TaskFile, use: string): string {
  const words = use.replace(/\.so$/, '').split(/[/:#]/);
  const stem = (words.findLast(Boolean) ?? 'module')
    .replace(/[^\w-]/g, '_')
    .slice(0, MAX_STEM_LENGTH);
  let id = stem;
  for (let count = 2; idComplaint(file, id); count++) id = `${stem}${count}`;
  return id;
}

export function moveModule(file: TaskFile, id: string, [x, y]: Position): TaskFile {
  return { ...file, layout: { ...file.layout, [id]: [Math.round(x), Math.round(y)] } };
}

export function addModule(file: TaskFile, module: ModuleEntry, position: Position): TaskFile {
  return moveModule({ ...file, modules: [...file.modules, module] }, module.id, position);
}

export function changeModule(file: TaskFile, id: string, change: Partial<ModuleEntry>): TaskFile {
  const modules = file.modules.map((old) => (old.id === id ? { ...old, ...change } : old));
  return { ...file, modules };
}

export function removeModule(file: TaskFile, id: string): TaskFile {
  if (!findModule(file, id)) return file;
  return {
    ...file,
    modules: file.modules.filter((module) => module.id !== id),
    wires: file.wires.filter((wire) => wire.every((end) => parseEnd(end).id !== id)),
    layout: Object.fromEntries(Object.entries(file.layout ?? {}).filter(([key]) => key !== id)),
  };
}

export function renameModule(file: TaskFile, old: string, id: string): TaskFile {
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

export function addWire(file: TaskFile, wire: Wire): TaskFile {
  const exists = file.wires.some(([from, to]) => from === wire[0] && to === wire[1]);
  return exists ? file : { ...file, wires: [...file.wires, wire] };
}

/** With no `wires`, it removes the wire. */
export function replaceWire(file: TaskFile, index: number, ...wires: Wire[]): TaskFile {
  return { ...file, wires: file.wires.flatMap((old, at) => (at === index ? wires : [old])) };
}

/** Leads a wire through the module `id`. The outer ends keep their ranges. */
export function spliceWire(file: TaskFile, index: number, id: string): TaskFile {
  const wire = file.wires[index];
  return wire ? replaceWire(file, index, [wire[0], id], [id, wire[1]]) : file;
}
