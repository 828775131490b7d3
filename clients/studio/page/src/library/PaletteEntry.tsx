import type { XYPosition } from '@xyflow/react';
import { useRef, useState, type PointerEvent, type ReactElement } from 'react';

import { useView } from '../canvas/view';

interface Props {
  use: string;
  summary: string;
}

const DRAG_THRESHOLD = 6;

/** Adds its module when pressed, or where it is dragged to. Pointer events serve touch too. */
export function PaletteEntry({ use, summary }: Props): ReactElement {
  const { add, drop } = useView();
  const [ghost, setGhost] = useState<XYPosition>();
  const press = useRef({ x: 0, y: 0, isDrag: false });

  function grab({ currentTarget, pointerId, clientX: x, clientY: y }: PointerEvent): void {
    currentTarget.setPointerCapture(pointerId);
    press.current = { x, y, isDrag: false };
  }

  function move({ currentTarget, pointerId, clientX: x, clientY: y }: PointerEvent): void {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    press.current.isDrag ||= Math.hypot(x - press.current.x, y - press.current.y) > DRAG_THRESHOLD;
    if (press.current.isDrag) setGhost({ x, y });
  }

  return (
    <button
      className="entry"
      aria-label={use}
      title={summary}
      onPointerDown={grab}
      onPointerMove={move}
      onPointerUp={({ clientX: x, clientY: y }) => press.current.isDrag && drop(use, { x, y })}
      onLostPointerCapture={() => setGhost(undefined)}
      // A drag ends in a click too. One made by a key has no count of presses.
      onClick={({ detail }) => (detail === 0 || !press.current.isDrag) && add(use)}
    >
      <b className="clipped">{use}</b>
      <small className="clipped">{summary}</small>
      {ghost && (
        <span className="entry-ghost clipped" style={{ left: ghost.x, top: ghost.y }}>
          {use}
        </span>
      )}
    </button>
  );
}
