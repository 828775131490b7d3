import { useRef, useState, type KeyboardEvent, type ReactElement } from 'react';

import { useView } from '../canvas/view';
import type { Description } from '../protocol';
import { useDaemon } from '../state/daemon';
import { PaletteEntry } from './PaletteEntry';
import { isAddress, searchModules } from './search';
import './library.css';

/** The arrow keys go from the search field through the entries. */
function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, button')];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
}

export function Palette(): ReactElement {
  const library = useDaemon((daemon) => daemon.library);
  const [typed, setTyped] = useState('');
  const field = useRef<HTMLInputElement>(null);
  const { add } = useView();
  const query = typed.trim();
  const found = isAddress(query) ? [] : searchModules(library, query);
  const family = library.find(({ name, is_family }) => is_family && query.startsWith(`${name}:`));

  /** A family, such as lv2, needs the name of a member. */
  function askForMember({ name }: Description): void {
    setTyped(`${name}:`);
    field.current?.focus();
  }

  function addFirst({ key }: KeyboardEvent): void {
    if (key !== 'Enter' || query === '') return;
    if (found[0]?.is_family) return askForMember(found[0]);
    add(found[0]?.name ?? query);
    if (found[0]) setTyped('');
  }

  const entryOf = (module: Description): ReactElement =>
    module.is_family ? (
      <button
        key={module.name}
        className="entry"
        aria-label={module.name}
        onClick={() => askForMember(module)}
      >
        <b>{module.name}:…</b>
        <small className="clipped">{module.summary}</small>
      </button>
    ) : (
      <PaletteEntry key={module.name} use={module.name} summary={module.summary} />
    );

  return (
    <section className="palette" aria-label="Modules" onKeyDown={moveFocus}>
      <h2 className="heading">Modules</h2>
      <input
        ref={field}
        id="module-search"
        type="search"
        aria-label="Find a module"
        placeholder="Find, or give a path"
        autoComplete="off"
        spellCheck={false}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
        onKeyDown={addFirst}
      />
      <div className="entries">
        {found.map(entryOf)}
        {query && found.length === 0 && <PaletteEntry use={query} summary="Add it by this name" />}
        {family && <p className="hint">{family.summary}</p>}
      </div>
    </section>
  );
}
