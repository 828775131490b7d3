import type { CSSProperties, KeyboardEvent, ReactElement } from 'react';

import { useEditing, type ControlProps } from './editing';
import { FINE_STEP, Travel } from './travel';
import { numberText, rangeText, withUnit } from './typed';

/** In shares of the whole travel. */
const KEY_DISTANCES: Record<string, number> = {
  ArrowLeft: -0.01,
  ArrowDown: -0.01,
  ArrowRight: 0.01,
  ArrowUp: 0.01,
  PageDown: -0.1,
  PageUp: 0.1,
  Home: -1,
  End: 1,
};

export function Slider({ parameter, path, value }: ControlProps & { value: number }): ReactElement {
  const { rate, onChange, onCommit, apply } = useEditing();
  const travel = new Travel(parameter, rate);
  const position = travel.positionOf(value);
  // The track is filled from zero if that lies within it, and otherwise from beyond its left end.
  const { min = 0, max = 0 } = parameter;
  const origin = min < 0 && max > 0 ? travel.positionOf(0) : -1;
  const fill = { '--from': Math.min(origin, position), '--to': Math.max(origin, position) };

  function change(next: number): void {
    if (next !== value) onChange(path, next);
  }

  function press(event: KeyboardEvent): void {
    const distance = KEY_DISTANCES[event.key];
    if (distance === undefined) return;
    event.preventDefault();
    change(travel.moved(value, event.shiftKey ? Math.sign(distance) * FINE_STEP : distance));
  }

  return (
    <input
      className="parameter-slider"
      type="range"
      aria-label={path}
      aria-valuetext={withUnit(numberText(value), parameter)}
      title={`${rangeText(parameter)}. Double-click for the default.`}
      min={0}
      max={1}
      step="any"
      value={position}
      style={fill as CSSProperties}
      onChange={(event) => change(travel.valueAt(event.target.valueAsNumber))}
      onKeyDown={press}
      onKeyUp={(event) => event.key in KEY_DISTANCES && onCommit()}
      onPointerUp={onCommit}
      onTouchEnd={onCommit}
      onDoubleClick={() => apply(path, parameter.default ?? value)}
    />
  );
}
