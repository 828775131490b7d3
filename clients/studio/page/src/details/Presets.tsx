import { useCallback, useEffect, useState, type FormEvent, type ReactElement } from 'react';

import { call } from '../connection';
import { useDaemon } from '../state/daemon';
import { useEditor } from '../state/editor';
import { notify } from '../state/notices';
import { applyPreset, copySide, switchSide } from '../state/presets';
import { inTurn } from '../state/turns';
import { IconButton } from '../widgets/IconButton';

function Sides(): ReactElement {
  const side = useEditor((editor) => editor.history.present.side);
  return (
    <>
      <div className="sides" role="group" aria-label="Compare two settings">
        {['A', 'B'].map((name) => (
          <button
            key={name}
            aria-pressed={name === side}
            onClick={() => name !== side && switchSide()}
          >
            {name}
          </button>
        ))}
      </div>
      <button onClick={copySide}>Copy to {side === 'A' ? 'B' : 'A'}</button>
    </>
  );
}

/** `rtm preset` may change them too, so they are read again whenever the window gets the focus. */
function usePresets(name: string): [string[], () => void] {
  const [presets, setPresets] = useState<string[]>([]);
  const reload = useCallback(() => {
    call('preset.list', { name }).then(
      (listed) => setPresets(listed.presets),
      () => setPresets([]),
    );
  }, [name]);
  useEffect(() => {
    reload();
    addEventListener('focus', reload);
    return () => removeEventListener('focus', reload);
  }, [reload]);
  return [presets, reload];
}

function Stored({ name }: { name: string }): ReactElement {
  const [presets, reload] = usePresets(name);
  const [typed, setTyped] = useState('');
  const newName = typed.trim();

  function store(event: FormEvent): void {
    event.preventDefault();
    void inTurn(async () => {
      await call('preset.save', { name, preset: newName });
      setTyped('');
      reload();
    });
  }

  function askToRemove(preset: string): void {
    const run = (): void => void inTurn(() => call('preset.remove', { name, preset })).then(reload);
    const text = `Delete the preset ${preset}? This cannot be undone.`;
    notify({ tone: 'warning', text, action: { label: 'Delete', run } });
  }

  return (
    <>
      <ul className="preset-list">
        {presets.map((preset) => (
          <li key={preset}>
            <button
              className="clipped"
              onClick={() => void inTurn(() => applyPreset(name, preset))}
            >
              {preset}
            </button>
            <IconButton
              icon="close"
              label={`Delete ${preset}`}
              onClick={() => askToRemove(preset)}
            />
          </li>
        ))}
      </ul>
      <form className="row" onSubmit={store}>
        <input
          className="grow"
          aria-label="Preset name"
          placeholder="New preset"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <button disabled={!newName}>{presets.includes(newName) ? 'Overwrite' : 'Store'}</button>
      </form>
    </>
  );
}

export function Presets(): ReactElement {
  const name = useEditor((editor) => editor.running?.name);
  const isConnected = useDaemon((daemon) => daemon.isConnected);
  return (
    <section className="presets" aria-label="Presets">
      <div className="row">
        <h2 className="heading grow">Presets</h2>
        <Sides />
      </div>
      {name !== undefined && isConnected ? (
        <Stored key={name} name={name} />
      ) : (
        <p className="hint">A task has presets once it runs.</p>
      )}
    </section>
  );
}
