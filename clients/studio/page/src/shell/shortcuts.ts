// The keys. The help sheet is made from the same table.

import { useEffect } from 'react';

import { useView, type View } from '../canvas/view';
import { redo, select, undo } from '../state/editor';
import { cancelWire, deleteSelection, useWiring, wireSelection } from '../state/editing';
import { chooseFile, saveFile } from '../state/files';
import { switchSide } from '../state/presets';
import { install } from '../state/task';

export interface Shortcut {
  keys: string[];
  does: string;
  /** Absent where the browser or the canvas does it. */
  run?: () => void;
}

/** These work in a text field too. */
const EVERYWHERE = ['Ctrl+S', 'Ctrl+O', 'Ctrl+Enter'];

function focus(...selectors: string[]): void {
  const found = selectors.map((selector) => document.querySelector<HTMLElement>(selector));
  const element = found.find(Boolean);
  element?.focus();
  if (element instanceof HTMLInputElement) element.select();
}

function focusGraph(): void {
  focus('.canvas .selected', '.react-flow__node');
}

function escape(): void {
  if (useWiring.getState().start) cancelWire();
  else select({});
}

function shortcutsOf({ fit, tidy }: View, showHelp: () => void): Shortcut[] {
  return [
    { keys: ['/'], does: 'Find a module; Enter adds it', run: () => focus('#module-search') },
    { keys: ['G'], does: 'Go to the graph', run: focusGraph },
    { keys: ['Tab'], does: 'Select the next wire, module or port' },
    { keys: ['←', '↑', '↓', '→'], does: 'Move the module' },
    { keys: ['W'], does: 'Begin a wire at this module, or end it here', run: wireSelection },
    { keys: ['Enter'], does: 'The same, at a port' },
    { keys: ['I'], does: 'Go to the settings of the selection', run: () => focus('#details') },
    { keys: ['F2'], does: 'Rename the module', run: () => focus('#module-id') },
    { keys: ['Delete', 'Backspace'], does: 'Delete the module or wire', run: deleteSelection },
    { keys: ['Escape'], does: 'Leave a field, drop a wire, or select the task', run: escape },
    { keys: ['F'], does: 'Show all of the graph', run: fit },
    { keys: ['L'], does: 'Arrange the graph', run: tidy },
    { keys: ['B'], does: 'Switch between A and B', run: switchSide },
    { keys: ['Ctrl+Enter'], does: 'Install or apply', run: install },
    { keys: ['Ctrl+Z'], does: 'Undo', run: undo },
    { keys: ['Ctrl+Shift+Z', 'Ctrl+Y'], does: 'Redo', run: redo },
    { keys: ['Ctrl+O'], does: 'Open or import a file', run: chooseFile },
    { keys: ['Ctrl+S'], does: 'Save the task file', run: saveFile },
    { keys: ['?'], does: 'Show these keys', run: showHelp },
  ];
}

function chordOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  if (altKey) return `Alt+${name}`;
  return ctrlKey || metaKey ? `Ctrl+${shiftKey ? 'Shift+' : ''}${name}` : name;
}

/** Whether the focused element has a better claim to the key. */
function isClaimed(target: Element, chord: string): boolean {
  if (target.closest('dialog')) return true;
  if (target.matches('textarea, input:not([type=checkbox], [type=radio], [type=range])'))
    return !EVERYWHERE.includes(chord);
  if (target.matches('select')) return !chord.startsWith('Ctrl+');
  return ['Delete', 'Backspace'].includes(chord) && target.closest('.details') !== null;
}

function press(event: KeyboardEvent, shortcuts: Shortcut[]): void {
  const chord = chordOf(event);
  const target = event.target instanceof HTMLElement ? event.target : document.body;
  if (event.defaultPrevented) return;
  if (chord === 'Escape' && target.matches('input, select')) return target.blur();
  const run = shortcuts.find(({ keys }) => keys.includes(chord))?.run;
  if (!run || isClaimed(target, chord)) return;
  event.preventDefault();
  // Leaving a field hands over what was typed in it.
  if (target.matches('input') && EVERYWHERE.includes(chord)) target.blur();
  run();
}

export function useShortcuts(showHelp: () => void): Shortcut[] {
  const shortcuts = shortcutsOf(useView(), showHelp);
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => press(event, shortcuts);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });
  return shortcuts;
}
