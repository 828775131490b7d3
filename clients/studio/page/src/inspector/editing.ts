import { createContext, useContext } from 'react';

import type { Parameter, Value, Values } from '../protocol';

/** What every control of one inspector shares. */
export interface Editing {
  rate: number;
  /** Fires all through a gesture. The path is inside the module: "db", "bands.0.freq". */
  onChange: (path: string, value: Value) => void;
  /** Ends a gesture. */
  onCommit: () => void;
  faultyParameter?: string | undefined;
}

export interface ControlProps {
  parameter: Parameter;
  path: string;
  /** What is set, or else the default. */
  value: Value | undefined;
}

export const EditingContext = createContext<Editing | null>(null);

/** `apply` is a whole gesture. */
export function useEditing(): Editing & { apply: Editing['onChange'] } {
  const editing = useContext(EditingContext);
  if (!editing) throw new Error('A control is outside its inspector.');
  return {
    ...editing,
    apply(path, value) {
      editing.onChange(path, value);
      editing.onCommit();
    },
  };
}

export function withDefaults(parameters: Parameter[], values: Values): Values {
  const defaults = parameters.flatMap((parameter): [string, Value][] =>
    parameter.default === undefined ? [] : [[parameter.name, parameter.default]],
  );
  return { ...Object.fromEntries(defaults), ...values };
}

export function itemsOf(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : [];
}

export function recordOf(value: Value | undefined): Values {
  return typeof value === 'object' && !Array.isArray(value) ? value : {};
}
