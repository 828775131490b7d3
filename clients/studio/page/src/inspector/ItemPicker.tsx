import { useEffect, useId, useRef, type ReactElement } from 'react';

import type { Parameter, Value, Values } from '../protocol';
import { withUnit } from './typed';

interface Props {
  path: string;
  items: Values[];
  /** The fields that say what an item is. */
  fieldsOf: (item: Values) => Parameter[];
  selected: number;
  onSelect: (index: number) => void;
}

function brief(field: Parameter, value: Value | undefined): string {
  if (typeof value === 'number') {
    const figures = Math.abs(value) < 1000 ? Number(value.toPrecision(3)) : Math.round(value);
    return field.unit ? withUnit(figures, field) : `${field.name} ${figures}`;
  }
  if (Array.isArray(value)) return value.length ? `${field.name} ${outline(value)}` : '';
  if (typeof value === 'string') return value;
  return value === true ? field.name : '';
}

function outline(list: Value[]): string {
  return list.length <= 3 && typeof list[0] === 'number'
    ? list.map(Number).join(',')
    : `×${list.length}`;
}

/** A list's items, a line each, of which one is chosen. */
export function ItemPicker({ path, items, fieldsOf, selected, onSelect }: Props): ReactElement {
  const group = useId();
  const list = useRef<HTMLDivElement>(null);

  // scrollIntoView would move the whole panel too, from under a handle that is being dragged.
  useEffect(() => {
    const line = list.current?.children[selected];
    if (!list.current || !(line instanceof HTMLElement)) return;
    const least = line.offsetTop + line.offsetHeight - list.current.clientHeight;
    list.current.scrollTop = Math.min(Math.max(list.current.scrollTop, least), line.offsetTop);
  }, [selected]);

  return (
    <div className="items" role="radiogroup" aria-label={path} ref={list}>
      {items.map((item, index) => (
        <label key={index}>
          <input
            type="radio"
            name={group}
            checked={index === selected}
            onChange={() => onSelect(index)}
          />
          <b>{index}</b>
          {fieldsOf(item).map((field) => (
            <span key={field.name}>{brief(field, item[field.name])}</span>
          ))}
        </label>
      ))}
    </div>
  );
}
