// Keeps the draft in the browser. A tab gets its own back, and a new tab the latest of any.

import { isServerUp } from '../connection';
import { startHistory } from '../graph/history';
import type { TaskFile } from '../protocol';
import { isUnsaved, useDraft, type Sheet } from './draft';
import { notify } from './notices';

/** Another format takes another key, so that no version overwrites what it cannot read. */
const KEY = 'rtm-studio.draft.1';
const DELAY_MS = 250;

interface Stored {
  sheet: Sheet;
  running?: TaskFile;
  isUnsaved: boolean;
}

let timer: number | undefined;
let hasFailed = false;

function isFile(file: TaskFile | undefined): boolean {
  return (
    typeof file?.name === 'string' &&
    file.modules.every(({ id, use }) => typeof id === 'string' && typeof use === 'string') &&
    file.wires.every(([from, to]) => typeof from === 'string' && typeof to === 'string') &&
    Object.values(file.layout ?? {}).every((place) => place.every(Number.isFinite))
  );
}

function restore(): void {
  const text = sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
  if (text === null) return;
  const { sheet, running, isUnsaved } = JSON.parse(text) as Stored;
  if (![sheet.file, sheet.otherSide ?? sheet.file, running ?? sheet.file].every(isFile))
    throw new Error('not a draft');
  const history = startHistory({ ...sheet, serial: 0 });
  useDraft.setState({ history, running, saved: isUnsaved ? undefined : sheet.file });
}

function store(): void {
  if (timer === undefined) return;
  clearTimeout(timer);
  timer = undefined;
  const draft = useDraft.getState();
  const { history, running } = draft;
  const stored: Stored = { sheet: history.present, running, isUnsaved: isUnsaved(draft) };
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

export function keepDraft(): void {
  try {
    restore();
  } catch {
    notify({ tone: 'warning', text: 'The graph that the browser kept cannot be read.' });
  }
  useDraft.subscribe(() => (timer ??= window.setTimeout(store, DELAY_MS)));
  addEventListener('pagehide', store);
  addEventListener('beforeunload', (event) => {
    store();
    // The next rtm studio may have another port, and what is stored belongs to this one.
    if ((hasFailed || !isServerUp()) && isUnsaved(useDraft.getState())) event.preventDefault();
  });
}
