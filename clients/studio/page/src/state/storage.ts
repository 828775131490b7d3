// Keeps the editor's graph in the browser. A tab gets its own back, and a new tab the latest of any.

import { isServerUp } from '../connection';
import { startHistory } from '../graph/history';
import { graphOf, type Graph } from '../graph/identity';
import { isUnsaved, useEditor, type Sheet } from './editor';
import { notify } from './notices';

/** Another format takes another key, so that no version overwrites what it cannot read. */
const KEY = 'rtm-studio.draft.2';
/** Its modules have no keys. It is read if there is nothing newer, and never written. */
const FIRST_KEY = 'rtm-studio.draft.1';
const DELAY_MS = 250;

interface Stored {
  sheet: Sheet;
  running?: Graph;
  isUnsaved: boolean;
}

let timer: number | undefined;
let hasFailed = false;

function isFile(file: Graph | undefined): boolean {
  return (
    typeof file?.name === 'string' &&
    file.modules.every(({ key, id, use }) =>
      [key, id, use].every((text) => typeof text === 'string'),
    ) &&
    file.wires.every(([from, to]) => typeof from === 'string' && typeof to === 'string') &&
    Object.values(file.layout ?? {}).every((place) => place.every(Number.isFinite))
  );
}

function read(key: string): Stored | undefined {
  const text = sessionStorage.getItem(key) ?? localStorage.getItem(key);
  return text === null ? undefined : (JSON.parse(text) as Stored);
}

/** Nothing tells which of its modules were running, so none is taken to be. */
function readFirstFormat(): Stored | undefined {
  const stored = read(FIRST_KEY);
  if (!stored) return undefined;
  const file = graphOf(stored.sheet.file);
  const otherSide = stored.sheet.otherSide && graphOf(stored.sheet.otherSide, file);
  return { sheet: { ...stored.sheet, file, otherSide }, isUnsaved: stored.isUnsaved };
}

function restore(): void {
  const stored = read(KEY) ?? readFirstFormat();
  if (!stored) return;
  const { sheet, running, isUnsaved } = stored;
  if (![sheet.file, sheet.otherSide ?? sheet.file, running ?? sheet.file].every(isFile))
    throw new Error('not a graph');
  const history = startHistory({ ...sheet, serial: 0 });
  useEditor.setState({ history, running, saved: isUnsaved ? undefined : sheet.file });
}

function store(): void {
  if (timer === undefined) return;
  clearTimeout(timer);
  timer = undefined;
  const editor = useEditor.getState();
  const { history, running } = editor;
  const stored: Stored = { sheet: history.present, running, isUnsaved: isUnsaved(editor) };
  try {
    const text = JSON.stringify(stored);
    for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, text);
    hasFailed = false;
  } catch {
    if (!hasFailed)
      notify({ tone: 'warning', text: 'The browser cannot keep this graph. Save it to a file.' });
    hasFailed = true;
  }
}

export function keepEditor(): void {
  try {
    restore();
  } catch {
    notify({ tone: 'warning', text: 'The graph that the browser kept cannot be read.' });
  }
  useEditor.subscribe(() => (timer ??= window.setTimeout(store, DELAY_MS)));
  addEventListener('pagehide', store);
  addEventListener('beforeunload', (event) => {
    store();
    // The next rtm studio may have another port, and what is stored belongs to this one.
    if ((hasFailed || !isServerUp()) && isUnsaved(useEditor.getState())) event.preventDefault();
  });
}
