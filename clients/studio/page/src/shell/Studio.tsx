import { useRef, useState, type DragEvent, type ReactElement } from 'react';

import { Canvas } from '../canvas/Canvas';
import { Details } from '../details/Details';
import { Presets } from '../details/Presets';
import { Budget } from '../dock/Budget';
import { Monitor } from '../dock/Monitor';
import { Palette } from '../library/Palette';
import { TaskList } from '../library/TaskList';
import { openFiles } from '../state/files';
import { Help } from './Help';
import { Notices } from './Notices';
import { useShortcuts } from './shortcuts';
import { Toolbar } from './Toolbar';
import '../dock/dock.css';
import './shell.css';

export function Studio(): ReactElement {
  const [isDropping, setDropping] = useState(false);
  const help = useRef<HTMLDialogElement>(null);
  const showHelp = (): void => help.current?.showModal();
  const shortcuts = useShortcuts(showHelp);

  function hover(event: DragEvent): void {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setDropping(true);
  }

  function drop(event: DragEvent): void {
    setDropping(false);
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    openFiles(event.dataTransfer.files);
  }

  return (
    <div className="studio" onDragOver={hover} onDrop={drop}>
      <Toolbar onHelp={showHelp} />
      <aside className="library" aria-label="Library">
        <Palette />
        <TaskList />
      </aside>
      <Canvas />
      <div className="side">
        <Details />
        <Presets />
      </div>
      <Monitor />
      <Budget />
      <Notices />
      <Help ref={help} shortcuts={shortcuts} />
      {isDropping && (
        <div className="drop-zone" onDragLeave={() => setDropping(false)}>
          Drop a task file or an equaliser’s export
        </div>
      )}
    </div>
  );
}
