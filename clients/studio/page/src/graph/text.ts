// A task file as text for people: one line for each module, wire and place.

import type { TaskFile } from '../protocol';

function inline(value: unknown): string {
  // Line ends inside strings are escaped, so these are all JSON.stringify's own.
  return JSON.stringify(value, null, 1).replace(/,\n */g, ', ').replace(/\n */g, '');
}

function block(open: string, lines: string[], close: string): string {
  if (lines.length === 0) return open + close;
  return `${open}\n    ${lines.join(',\n    ')}\n  ${close}`;
}

function membersOf(object: object): string[] {
  return Object.entries(object)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${inline(key)}: ${inline(value)}`);
}

export function fileText({ modules, wires, layout = {}, ...settings }: TaskFile): string {
  const members = [
    ...membersOf(settings),
    block('"modules": [', modules.map(inline), ']'),
    block('"wires": [', wires.map(inline), ']'),
    block('"layout": {', membersOf(layout), '}'),
  ];
  return `{\n  ${members.join(',\n  ')}\n}\n`;
}
