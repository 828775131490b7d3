import { useState, type KeyboardEvent, type ReactElement } from 'react';

import './widgets.css';

interface Props {
  label: string;
  value: string;
  id?: string;
  placeholder?: string;
  /** What is wrong with a text, if anything. */
  complain: (text: string) => string | undefined;
  onEnter: (text: string) => void;
}

/** Hands over its text on Enter or on leaving, unless there is a complaint. Escape gives up. */
export function TextField({ label, value, complain, onEnter, ...rest }: Props): ReactElement {
  const [typed, setTyped] = useState<string>();
  const isChanged = typed !== undefined && typed !== value;
  const complaint = isChanged ? complain(typed.trim()) : undefined;

  function finish(): void {
    if (isChanged && !complaint) onEnter(typed.trim());
    setTyped(undefined);
  }

  function press({ key }: KeyboardEvent): void {
    if (key === 'Enter' && !complaint) finish();
    if (key === 'Escape') setTyped(undefined);
  }

  return (
    <span className="text-field">
      <input
        {...rest}
        aria-label={label}
        aria-invalid={complaint !== undefined}
        autoComplete="off"
        spellCheck={false}
        value={typed ?? value}
        onChange={(event) => setTyped(event.target.value)}
        onKeyDown={press}
        onBlur={finish}
      />
      {complaint && <span role="alert">{complaint}</span>}
    </span>
  );
}
