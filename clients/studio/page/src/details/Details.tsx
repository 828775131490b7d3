import type { ReactElement } from 'react';

import { findModule } from '../graph/edits';
import { fileOf, useEditor } from '../state/editor';
import { ModuleDetails } from './ModuleDetails';
import { TaskDetails } from './TaskDetails';
import { WireDetails } from './WireDetails';
import './details.css';

function Selected(): ReactElement {
  const file = useEditor(fileOf);
  const { module: id = '', wire: index = -1 } = useEditor((editor) => editor.selection);
  const [module, wire] = [findModule(file, id), file.wires[index]];
  if (module) return <ModuleDetails module={module} />;
  if (wire) return <WireDetails key={index} wire={wire} index={index} />;
  return <TaskDetails file={file} />;
}

/** The settings of what is selected, or else of the task. */
export function Details(): ReactElement {
  return (
    <aside className="details" aria-label="Details" id="details" tabIndex={-1}>
      <Selected />
    </aside>
  );
}
