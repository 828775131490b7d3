// How one version of a task differs from another.

import isEqual from 'fast-deep-equal';

import type { Description, Parameter, Value } from '../protocol';
import { twinOf, type Graph, type Module } from './identity';
import { setValue, valueOf } from './values';

/** By `use`. */
export type Descriptions = ReadonlyMap<string, Description>;

export interface Change {
  /** As it was before the change. */
  module: Module;
  parameter: Parameter;
  value: Value;
}

function shapeOf(file: Graph): string {
  const modules = file.modules.map((m) =>
    [m.key, m.id, m.use, m.channels, m.rate, m.gpb_us].join(),
  );
  const wires = file.wires.map((wire) => wire.join(' '));
  const settings = [file.at ?? 'postprocess', file.on_fault ?? 'bypass', file.split];
  return JSON.stringify([settings, modules.sort(), wires.sort()]);
}

/** Whether they differ in no more than name, layout and values. */
export function isSameShape(a: Graph, b: Graph): boolean {
  return shapeOf(a) === shapeOf(b);
}

/** The values of `to` that `from` does not have, in the modules that both have. */
export function valueChanges(from: Graph, to: Graph, descriptions: Descriptions): Change[] {
  return to.modules.flatMap((module) => {
    const old = twinOf(from, module);
    if (!old || old.set === module.set) return [];
    return (descriptions.get(module.use)?.parameters ?? [])
      .map((parameter) => ({ module: old, parameter, value: valueOf(parameter, module.set) }))
      .filter(({ parameter, value }) => !isEqual(value, valueOf(parameter, old.set)));
  });
}

/** As task.set names it. */
export function pathOf({ module, parameter }: Change): string {
  return `${module.id}.${parameter.name}`;
}

export function applyChanges(file: Graph, changes: Change[]): Graph {
  return changes.reduce((done, { module, parameter, value }) => {
    const twin = twinOf(done, module);
    return twin ? setValue(done, twin.id, parameter.name, value) : done;
  }, file);
}

/** What changed from `base` to `theirs`, less the parameters that `mine` has changed too. */
export function changesToTake(
  base: Graph,
  mine: Graph,
  theirs: Graph,
  descriptions: Descriptions,
): Change[] {
  const edited = new Set(valueChanges(base, mine, descriptions).map(pathOf));
  return valueChanges(base, theirs, descriptions).filter((change) => !edited.has(pathOf(change)));
}
