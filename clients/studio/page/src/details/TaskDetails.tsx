import type { ReactElement } from 'react';

import type { Point, TaskFile } from '../protocol';
import { edit } from '../state/editor';
import { CountField } from '../widgets/CountField';

const POINTS: Record<Point, string> = {
  input: 'Hears the raw input. Its out goes nowhere.',
  preprocess: 'Replaces the input, before anything records it.',
  record: 'Hears the preprocessed input. Its out goes nowhere.',
  play: 'Hears the mix so far, and adds its out to it.',
  postprocess: 'Replaces the mix of all that plays.',
  output: 'Hears the mix, before the volume. Its out goes nowhere.',
};

const FAULT_ACTIONS = {
  bypass: 'While it is stopped or late, the dry signal is heard.',
  mute: 'While it is stopped or late, there is silence.',
};

interface ChoiceProps<Name extends string> {
  label: string;
  value: Name;
  meanings: Record<Name, string>;
  onChoose: (name: Name) => void;
}

function Choice<Name extends string>(props: ChoiceProps<Name>): ReactElement {
  const { label, value, meanings, onChoose } = props;
  return (
    <label className="setting">
      {label}
      <select aria-label={label} value={value} onChange={(e) => onChoose(e.target.value as Name)}>
        {Object.keys(meanings).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      <span className="hint">{meanings[value]}</span>
    </label>
  );
}

function change(settings: Partial<Omit<TaskFile, 'modules'>>): void {
  edit((file) => ({ ...file, ...settings }));
}

export function TaskDetails({ file }: { file: TaskFile }): ReactElement {
  return (
    <>
      <header className="details-title">
        <h2>Task</h2>
        <p className="hint">Select a module to tune it, or a wire to see its sound.</p>
      </header>
      <Choice
        label="Patch point"
        value={file.at ?? 'postprocess'}
        meanings={POINTS}
        onChoose={(at) => change({ at })}
      />
      <Choice
        label="On a fault"
        value={file.on_fault ?? 'bypass'}
        meanings={FAULT_ACTIONS}
        onChoose={(on_fault) => change({ on_fault })}
      />
      <CountField
        label="DSPs to spread over"
        value={file.split}
        most={64}
        onEnter={(split) => change({ split })}
      />
    </>
  );
}
