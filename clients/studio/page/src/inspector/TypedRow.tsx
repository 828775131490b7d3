import { useState, type KeyboardEvent, type ReactElement, type ReactNode } from 'react';

import type { Value } from '../protocol';
import { useEditing, type ControlProps } from './editing';
import { Row } from './Row';
import { TypingError } from './typed';

interface Props extends Omit<ControlProps, 'value'> {
  /** The value that it has now. */
  text: string;
  placeholder?: string;
  /** Throws a TypingError. */
  read: (text: string, parameter: ControlProps['parameter']) => Value;
  children?: ReactNode;
}

interface Entry {
  text: string;
  /** Once it has been refused: why, and the value that stood then. */
  refusal?: { complaint: string; standing: string };
}

/** A field that applies its text on Enter or on leaving, if it can be read. Escape gives up. */
export function TypedRow(props: Props): ReactElement {
  const { parameter, path, text, placeholder, read, children } = props;
  const { apply } = useEditing();
  const [entry, setEntry] = useState<Entry>();
  if (entry?.refusal && entry.refusal.standing !== text) setEntry(undefined);

  function submit(): void {
    if (!entry) return;
    try {
      apply(path, read(entry.text, parameter));
      setEntry(undefined);
    } catch (error) {
      if (!(error instanceof TypingError)) throw error;
      setEntry({ ...entry, refusal: { complaint: error.message, standing: text } });
    }
  }

  function press(event: KeyboardEvent): void {
    if (event.key === 'Enter') submit();
    if (event.key === 'Escape' && entry) {
      event.stopPropagation();
      setEntry(undefined);
    }
  }

  return (
    <Row parameter={parameter} path={path} complaint={entry?.refusal?.complaint}>
      <label className="parameter-field">
        <input
          type="text"
          aria-label={path}
          aria-description={parameter.summary}
          aria-invalid={entry?.refusal !== undefined}
          autoCapitalize="off"
          autoComplete="off"
          spellCheck={false}
          placeholder={placeholder}
          value={entry?.text ?? text}
          onChange={(event) => setEntry({ text: event.target.value })}
          onFocus={(event) => event.target.select()}
          onBlur={submit}
          onKeyDown={press}
        />
        {parameter.unit && <span>{parameter.unit}</span>}
      </label>
      {children}
    </Row>
  );
}
