// Which module is which. An id can be changed and used again, so the page gives each module a key,
// which lasts through every edit and is never given to another. Files and rtmd know only ids.

import type { ModuleEntry, TaskFile } from '../protocol';

export interface Module extends ModuleEntry {
  key: string;
}

/** A task file as the page holds it. */
export interface Graph extends TaskFile {
  modules: Module[];
}

/** Keys are stored, so a count would repeat them after a reload, or in another tab. */
export function newModule(entry: ModuleEntry): Module {
  return { ...entry, key: crypto.getRandomValues(new Uint32Array(2)).join('-') };
}

/**
 * Gives keys to the modules of a file. If the file describes the graph `known`, such as with newer
 * values, a module takes the key of the one there that has its id and kind.
 */
export function graphOf(file: TaskFile, known?: Graph): Graph {
  const modules = file.modules.map((entry) => {
    const same = known?.modules.find(({ id, use }) => id === entry.id && use === entry.use);
    return same ? { ...entry, key: same.key } : newModule(entry);
  });
  return { ...file, modules };
}

/** Without its keys, for rtmd or for saving. */
export function taskFileOf(graph: Graph): TaskFile {
  const modules = graph.modules.map((module) => {
    const entry: ModuleEntry & Partial<Module> = { ...module };
    delete entry.key;
    return entry;
  });
  return { ...graph, modules };
}

/** The same module in another version of the graph, whatever its id is there. */
export function twinOf(graph: Graph, module: Module): Module | undefined {
  return graph.modules.find(({ key }) => key === module.key);
}

/** The id in `to` of the module that has the id `id` in `from`. */
export function twinIdOf(from: Graph, id: string | undefined, to: Graph): string | undefined {
  const module = from.modules.find((each) => each.id === id);
  return module && twinOf(to, module)?.id;
}
