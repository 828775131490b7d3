import type { ButtonHTMLAttributes, ReactElement } from 'react';

import './widgets.css';

/** Strokes on a square of 16. */
const ICONS = {
  undo: 'M5.5 3 2.5 6l3 3M2.5 6H10a3.5 3.5 0 0 1 0 7H7',
  redo: 'm10.5 3 3 3-3 3m3-3H6a3.5 3.5 0 0 0 0 7h3',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12m2-11.5v11m2-10v9',
  help: 'M5.5 5.5A2.5 2.5 0 1 1 9.3 7.6C8.5 8.1 8 8.7 8 10m0 2.9v.2',
  close: 'm4 4 8 8m0-8-8 8',
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2m-6 0 .6 9h6.8l.6-9',
  plus: 'M8 3v10M3 8h10',
  minus: 'M3 8h10',
  fit: 'M2.5 6V2.5H6m4 0h3.5V6m0 4v3.5H10m-4 0H2.5V10',
  arrange: 'M1.5 6h4v4h-4zm9-4h4v4h-4zm0 8h4v4h-4zm-5-2H8m2.5-4H8v8h2.5',
};

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
  icon: keyof typeof ICONS;
  label: string;
}

export function IconButton({ icon, label, ...rest }: Props): ReactElement {
  return (
    <button className="icon-button" type="button" aria-label={label} title={label} {...rest}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}
