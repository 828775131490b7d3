import { useEffect, useRef, type KeyboardEvent, type PointerEvent } from 'react';
import type { ReactElement } from 'react';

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
  /** Where the handle and the pointer were when it was grabbed. */
  const grab = useRef<{ place: Place; clientX: number; clientY: number } | null>(null);
  const wheelRest = useRef(0);

  // React's own wheel listener is passive, and could not keep the panel from scrolling.
  useEffect(() => {
    function turn(event: WheelEvent): void {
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

  function hold({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    currentTarget.setPointerCapture(pointerId);
    grab.current = { place, clientX, clientY };
    onSelect();
  }

  function drag({ currentTarget, clientX, clientY }: PointerEvent): void {
    const area = currentTarget.parentElement;
    if (!grab.current || !area) return;
    onDrag({
      x: grab.current.place.x + (clientX - grab.current.clientX) / area.clientWidth,
      y: grab.current.place.y + (clientY - grab.current.clientY) / area.clientHeight,
    });
  }

  function release(): void {
    grab.current = null;
    onRelease();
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
      onPointerDown={hold}
      onPointerMove={drag}
      onLostPointerCapture={release}
      onKeyDown={press}
      onKeyUp={(event) => event.key in KEY_NUDGES && onRelease()}
      onDoubleClick={(event) => event.stopPropagation()}
    >
      {index}
    </button>
  );
}
