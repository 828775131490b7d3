import type { ReactElement } from 'react';

import { replaceWire } from '../graph/edits';
import { parseEnd, rangeComplaint, withRange, type Wire } from '../graph/ends';
import { edit } from '../state/editor';
import { deleteSelection } from '../state/editing';
import { IconButton } from '../widgets/IconButton';
import { TextField } from '../widgets/TextField';

interface RangeProps {
  preposition: string;
  end: string;
  onEnter: (end: string) => void;
}

function Range({ preposition, end, onEnter }: RangeProps): ReactElement {
  const label = `Channels ${preposition} ${withRange(end, '')}`;
  return (
    <label className="setting">
      {label}
      <TextField
        label={label}
        value={parseEnd(end).range}
        placeholder="all"
        complain={rangeComplaint}
        onEnter={(range) => onEnter(withRange(end, range))}
      />
    </label>
  );
}

export function WireDetails({ wire, index }: { wire: Wire; index: number }): ReactElement {
  const [from, to] = wire;
  const change = (changed: Wire): void => edit((file) => replaceWire(file, index, changed));
  return (
    <>
      <header className="details-title">
        <h2 className="clipped">
          {from} → {to}
        </h2>
        <IconButton icon="trash" label="Delete wire" onClick={deleteSelection} />
      </header>
      <Range preposition="from" end={from} onEnter={(end) => change([end, to])} />
      <Range preposition="into" end={to} onEnter={(end) => change([from, end])} />
      <p className="hint">
        0 is the first channel, and 2:4 is channels 2 and 3. Wires into one input are summed.
      </p>
      <p className="hint">A module that you add now goes into this wire.</p>
    </>
  );
}
