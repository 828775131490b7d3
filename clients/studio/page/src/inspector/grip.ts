// Dragging a control. A drag counts from where it began, so that no press makes a value leap.
import { useRef, type DOMAttributes, type PointerEvent } from 'react';

/** A hand that clicks moves by up to this many pixels. */
const TREMOR_PX = 3;

export interface Pull<Origin> {
  /** What the control showed when the drag began. */
  origin: Origin;
  /** Pixels from where it was pressed. */
  right: number;
  down: number;
  element: HTMLElement;
}

interface Grip {
  handlers: DOMAttributes<HTMLElement>;
  isHeld: () => boolean;
  /** Whether neither of the last two presses was a drag. A browser calls those clicks too. */
  wasDoubleClick: () => boolean;
}

export function useGrip<Origin>(
  shown: Origin,
  onDrag: (pull: Pull<Origin>) => void,
  onRelease: () => void,
): Grip {
  const press = useRef<{ x: number; y: number; origin?: Origin }>(undefined);
  const drags = useRef({ last: false, earlier: false });

  function hold(event: PointerEvent<HTMLElement>): void {
    if (event.button !== 0 || press.current) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    event.currentTarget.focus({ preventScroll: true });
    press.current = { x: event.clientX, y: event.clientY };
    drags.current = { last: false, earlier: drags.current.last };
  }

  function move({ currentTarget, pointerId, clientX, clientY }: PointerEvent<HTMLElement>): void {
    if (!press.current || !currentTarget.hasPointerCapture(pointerId)) return;
    const [right, down] = [clientX - press.current.x, clientY - press.current.y];
    drags.current.last ||= Math.hypot(right, down) > TREMOR_PX;
    if (!drags.current.last) return;
    // Not at the press, which takes the focus from a field and so applies what was typed there.
    press.current.origin ??= shown;
    onDrag({ origin: press.current.origin, right, down, element: currentTarget });
  }

  function release(): void {
    press.current = undefined;
    onRelease();
  }

  return {
    handlers: { onPointerDown: hold, onPointerMove: move, onLostPointerCapture: release },
    isHeld: () => press.current !== undefined,
    wasDoubleClick: () => !drags.current.last && !drags.current.earlier,
  };
}
