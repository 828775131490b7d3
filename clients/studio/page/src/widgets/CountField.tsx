import type { ReactElement } from 'react';

import { TextField } from './TextField';

interface Props {
  label: string;
  value: number | undefined;
  most: number;
  hasFraction?: boolean;
  onEnter: (value: number | undefined) => void;
}

/** A positive number, or nothing to leave it to rtm. */
export function CountField({ label, value, most, hasFraction, onEnter }: Props): ReactElement {
  function complain(text: string): string | undefined {
    const number = Number(text);
    const isValid = number > 0 && number <= most && (hasFraction || Number.isInteger(number));
    if (text === '' || isValid) return undefined;
    return `Write a ${hasFraction ? '' : 'whole '}number above 0 and up to ${most}, or nothing.`;
  }

  return (
    <label className="setting">
      {label}
      <TextField
        label={label}
        value={String(value ?? '')}
        placeholder="automatic"
        complain={complain}
        onEnter={(text) => onEnter(text === '' ? undefined : Number(text))}
      />
    </label>
  );
}
