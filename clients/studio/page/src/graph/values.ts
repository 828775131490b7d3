// The values of modules' parameters.

import type { Parameter, Value, Values } from '../protocol';
import { changeModule, findModule } from './edits';
import { twinOf, type Graph } from './identity';

const BLANKS: Record<string, Value> = { list: [], numbers: [], text: '', file: '' };

/** With every default filled in, so that values can be compared. */
export function valueOf(parameter: Parameter, values: Values = {}): Value {
  const given = Object.hasOwn(values, parameter.name) ? values[parameter.name] : undefined;
  const value = given ?? parameter.default ?? BLANKS[parameter.type] ?? 0;
  const { fields } = parameter;
  if (!fields || !Array.isArray(value)) return value;
  return value.map((item) =>
    Object.fromEntries(fields.map((field) => [field.name, valueOf(field, item as Values)])),
  );
}

function withMember(whole: Value | undefined, [key, ...rest]: string[], value: Value): Value {
  if (key === undefined) return value;
  if (Array.isArray(whole))
    return whole.map((item, at) => (at === Number(key) ? withMember(item, rest, value) : item));
  const members = typeof whole === 'object' ? whole : {};
  return { ...members, [key]: withMember(members[key], rest, value) };
}

/** `path` is inside the module: "db", "bands.0.freq". */
export function setValue(file: Graph, id: string, path: string, value: Value): Graph {
  const set = withMember(findModule(file, id)?.set, path.split('.'), value) as Values;
  return changeModule(file, id, { set });
}

/** Takes the values of every module that `source` has too. */
export function withValuesOf(file: Graph, source: Graph): Graph {
  const modules = file.modules.map((module) => ({
    ...module,
    set: (twinOf(source, module) ?? module).set,
  }));
  return { ...file, modules };
}
