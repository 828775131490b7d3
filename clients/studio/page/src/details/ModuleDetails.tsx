import type { ReactElement } from 'react';

import { changeModule, idComplaint } from '../graph/edits';
import type { Module } from '../graph/identity';
import { setValue } from '../graph/values';
import { Inspector } from '../inspector/Inspector';
import { useDaemon } from '../state/daemon';
import { adjust, commit, currentFile, edit } from '../state/editor';
import { deleteSelection, renameModule } from '../state/editing';
import { useFault } from '../state/verdict';
import { CountField } from '../widgets/CountField';
import { IconButton } from '../widgets/IconButton';
import { TextField } from '../widgets/TextField';

/** For drawing curves while there is no rtmd to ask. */
const USUAL_RATE = 48000;

function Loading({ module }: { module: Module }): ReactElement {
  const setter = (key: 'channels' | 'rate' | 'gpb_us') => (value: number | undefined) =>
    edit((file) => changeModule(file, module.id, { [key]: value }));
  return (
    <details className="details-more">
      <summary>Channels, rate and budget</summary>
      <CountField label="Channels" value={module.channels} most={64} onEnter={setter('channels')} />
      <CountField label="Rate in Hz" value={module.rate} most={384000} onEnter={setter('rate')} />
      <CountField
        label="Budget in µs"
        value={module.gpb_us}
        most={1e6}
        hasFraction
        onEnter={setter('gpb_us')}
      />
    </details>
  );
}

export function ModuleDetails({ module }: { module: Module }): ReactElement {
  const { id, use } = module;
  const description = useDaemon((daemon) => daemon.descriptions.get(use));
  const rate = useDaemon((daemon) => daemon.status?.rate);
  const fault = useFault();
  return (
    <>
      <header className="details-title">
        <TextField
          id="module-id"
          label="Module id"
          value={id}
          complain={(text) => idComplaint(currentFile(), text)}
          onEnter={(text) => renameModule(id, text)}
        />
        <IconButton icon="trash" label="Delete module" onClick={deleteSelection} />
        <p className="hint">
          <b>{use}</b> · {description?.summary ?? 'This module cannot be found.'}
        </p>
      </header>
      {description && (
        <Inspector
          key={module.key}
          description={description}
          values={module.set ?? {}}
          rate={module.rate ?? rate ?? USUAL_RATE}
          onChange={(path, value) => adjust((file) => setValue(file, id, path, value))}
          onCommit={commit}
          faultyParameter={fault?.module === id ? fault.parameter : undefined}
        />
      )}
      <Loading module={module} />
    </>
  );
}
