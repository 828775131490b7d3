import type { CSSProperties, KeyboardEvent, ReactElement } from 'react';

import { useEditing, type ControlProps } from './editing';
import { useGrip, type Pull } from './grip';
import { FINE_STEP, Travel } from './travel';
import { numberText, rangeText, withUnit } from './typed';

/** A share of the whole travel, unless that could change the level by more than `mostDb`. */
interface Step {
  distance: number;
  mostDb: number;
}

const ARROW: Step = { distance: 0.01, mostDb: 1 };
const PAGE: Step = { distance: 0.1, mostDb: 3 };

const KEY_STEPS: Record<string, [sign: number, step: Step]> = {
  ArrowLeft: [-1, ARROW],
  ArrowDown: [-1, ARROW],
  ArrowRight: [1, ARROW],
  ArrowUp: [1, ARROW],
  PageDown: [-1, PAGE],
  PageUp: [1, PAGE],
};

/** The browser would go to an end of the travel, and either may be the loud one. */
const IGNORED_KEYS = ['Home', 'End'];

function lengthOf(slider: HTMLElement): number {
  return slider.clientWidth - parseFloat(getComputedStyle(slider).getPropertyValue('--thumb'));
}

export function Slider({ parameter, path, value }: ControlProps & { value: number }): ReactElement {
  const { rate, onChange, onCommit, apply } = useEditing();
  const travel = new Travel(parameter, rate);
  const grip = useGrip(value, drag, onCommit);
  const position = travel.positionOf(value);
  // The track is filled from zero if that lies within it, and otherwise from beyond its left end.
  const { min = 0, max = 0 } = parameter;
  const origin = min < 0 && max > 0 ? travel.positionOf(0) : -1;
  const fill = { '--from': Math.min(origin, position), '--to': Math.max(origin, position) };

  function change(next: number): void {
    if (next !== value) onChange(path, next);
  }

  function drag({ origin, right, element }: Pull<number>): void {
    change(right ? travel.valueAt(travel.positionOf(origin) + right / lengthOf(element)) : origin);
  }

  function press(event: KeyboardEvent): void {
    const [sign, step] = KEY_STEPS[event.key] ?? [];
    if (step || IGNORED_KEYS.includes(event.key)) event.preventDefault();
    if (!sign || !step || (event.repeat && step === PAGE)) return;
    const wanted = travel.moved(value, sign * (event.shiftKey ? FINE_STEP : step.distance));
    change(travel.approached(value, wanted, step.mostDb));
  }

  /** The browser has moved the thumb by itself, as it does for a screen reader. */
  function follow(wanted: number): void {
    if (!grip.isHeld()) apply(path, travel.approached(value, travel.valueAt(wanted), PAGE.mostDb));
  }

  return (
    <input
      className="parameter-slider"
      type="range"
      aria-label={path}
      aria-valuetext={withUnit(numberText(value), parameter)}
      title={`${rangeText(parameter)}. Drag it, or double-click for the default.`}
      min={0}
      max={1}
      step="any"
      value={position}
      style={fill as CSSProperties}
      {...grip.handlers}
      onMouseDown={(event) => event.preventDefault()}
      onChange={(event) => follow(event.target.valueAsNumber)}
      onKeyDown={press}
      onKeyUp={(event) => event.key in KEY_STEPS && onCommit()}
      onDoubleClick={() => grip.wasDoubleClick() && apply(path, parameter.default ?? value)}
    />
  );
}
