import type { ChangeEvent, ReactElement } from 'react';

import { nameComplaint } from '../graph/edits';
import { edit, fileOf, isUnsaved, redo, undo, useEditor } from '../state/editor';
import { chooseFile, newFile, openFiles, saveFile } from '../state/files';
import { switchTheme } from '../state/theme';
import { IconButton } from '../widgets/IconButton';
import { TextField } from '../widgets/TextField';
import { Transport } from './Transport';

function openChosen({ target }: ChangeEvent<HTMLInputElement>): void {
  openFiles(target.files);
  // Or choosing the same file again would be no change.
  target.value = '';
}

export function Toolbar({ onHelp }: { onHelp: () => void }): ReactElement {
  const name = useEditor((editor) => fileOf(editor).name);
  const canUndo = useEditor((editor) => editor.history.past.length > 0);
  const canRedo = useEditor((editor) => editor.history.future.length > 0);
  const unsaved = useEditor(isUnsaved);
  return (
    <header className="toolbar">
      <title>{`${name} · rtm studio`}</title>
      <h1 className="row">
        <img src="icon.svg" alt="" />
        rtm <span>studio</span>
      </h1>
      <div className="toolbar-task row">
        <TextField
          label="Task name"
          value={name}
          complain={nameComplaint}
          onEnter={(text) => edit((file) => ({ ...file, name: text }))}
        />
        <Transport />
      </div>
      <div className="row">
        <IconButton icon="undo" label="Undo" disabled={!canUndo} onClick={undo} />
        <IconButton icon="redo" label="Redo" disabled={!canRedo} onClick={redo} />
        <button onClick={newFile}>New</button>
        <button onClick={chooseFile}>Open</button>
        <button
          data-unsaved={unsaved || undefined}
          title={unsaved ? 'There are changes that no file has' : undefined}
          onClick={saveFile}
        >
          Save
        </button>
        <input id="file-chooser" type="file" hidden onChange={openChosen} />
        <IconButton icon="theme" label="Switch theme" onClick={switchTheme} />
        <IconButton icon="help" label="Help" onClick={onHelp} />
      </div>
    </header>
  );
}
