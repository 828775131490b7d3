import { useEffect, useRef, type KeyboardEvent, type ReactElement } from 'react';

import { useGrip, type Pull } from '../grip';
import type { Place } from './view';

/** In steps, each way. */
export interface Nudge {
  right?: number;
  up?: number;
  narrower?: number;
}

const KEY_NUDGES: Record<string, Nudge> = {
  ArrowLeft: { right: -1 },
  ArrowRight: { right: 1 },
  ArrowDown: { up: -1 },
  ArrowUp: { up: 1 },
  PageDown: { narrower: -1 },
  PageUp: { narrower: 1 },
  '-': { narrower: -1 },
  '+': { narrower: 1 },
  '=': { narrower: 1 },
};

/** A wheel has no release, so its gesture ends when it has been still for this long. */
const WHEEL_REST_MS = 300;

interface Props {
  label: string;
  index: number;
  place: Place;
  isSelected: boolean;
  onSelect: () => void;
  onDrag: (place: Place) => void;
  onNudge: (nudge: Nudge) => void;
  onRelease: () => void;
  onRemove: () => void;
}

export function Handle(props: Props): ReactElement {
  const { label, index, place, isSelected, onSelect, onDrag, onNudge, onRelease, onRemove } = props;
  const button = useRef<HTMLButtonElement>(null);
  const grip = useGrip(place, drag, onRelease);
  const wheelRest = useRef(0);

  // React's own wheel listener is passive, and could not keep the panel from scrolling.
  useEffect(() => {
    function turn(event: WheelEvent): void {
      // Otherwise the panel is being scrolled, and the handle is only passing by.
      if (document.activeElement !== button.current) return;
      event.preventDefault();
      onSelect();
      onNudge({ narrower: -Math.sign(event.deltaY) });
      clearTimeout(wheelRest.current);
      wheelRest.current = window.setTimeout(onRelease, WHEEL_REST_MS);
    }
    const element = button.current;
    element?.addEventListener('wheel', turn, { passive: false });
    return () => element?.removeEventListener('wheel', turn);
  });

  function drag({ origin, right, down, element }: Pull<Place>): void {
    const area = element.parentElement;
    if (area)
      onDrag({ x: origin.x + right / area.clientWidth, y: origin.y + down / area.clientHeight });
  }

  function press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const nudge = KEY_NUDGES[event.key];
    if (nudge) onNudge(nudge);
    else if (event.key === 'Delete' || event.key === 'Backspace') onRemove();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <button
      ref={button}
      className="curve-handle"
      aria-label={label}
      aria-description="Arrows move it, plus and minus change its width, and Delete removes it"
      aria-pressed={isSelected}
      style={{ left: `${place.x * 100}%`, top: `${place.y * 100}%` }}
      onFocus={onSelect}
      {...grip.handlers}
      onPointerDownCapture={onSelect}
      onKeyDown={press}
      onKeyUp={(event) => event.key in KEY_NUDGES && onRelease()}
      onDoubleClick={(event) => event.stopPropagation()}
    >
      {index}
    </button>
  );
}
