// What part of the canvas is seen, and where on it new modules go.

import { useReactFlow, type FitViewOptions, type XYPosition } from '@xyflow/react';

import type { Position } from '../graph/edits';
import { arrange, GRID, MODULE_HEIGHT, MODULE_WIDTH } from '../graph/layout';
import { edit, useEditor } from '../state/editor';
import { placeModule } from '../state/editing';
import { notifyError } from '../state/notices';
import { selectionAt } from './elements';

export const FIT: FitViewOptions = { padding: { x: '28px', y: '56px' }, maxZoom: 1.1 };

export interface View {
  fit: () => void;
  tidy: () => void;
  /** In the selected wire, or else unwired in the middle. */
  add: (use: string) => void;
  /** At a point of the screen, if the canvas is there, and in the wire at that point. */
  drop: (use: string, point: XYPosition) => void;
}

export function useView(): View {
  const flow = useReactFlow();

  function positionAt(point: XYPosition): Position {
    const { x, y } = flow.screenToFlowPosition(point);
    const snap = (length: number): number => Math.round(length / GRID) * GRID;
    return [snap(x - MODULE_WIDTH / 2), snap(y - MODULE_HEIGHT / 2)];
  }

  function fit(): void {
    void flow.fitView(FIT);
  }

  function tidy(): void {
    edit(arrange);
    fit();
  }

  function add(use: string): void {
    const box = document.querySelector('.canvas')?.getBoundingClientRect() ?? new DOMRect();
    const middle = positionAt({ x: box.x + box.width / 2, y: box.y + box.height / 2 });
    const { wire } = useEditor.getState().selection;
    placeModule(use, middle, wire).then(fit, notifyError);
  }

  function drop(use: string, point: XYPosition): void {
    const target = document.elementFromPoint(point.x, point.y);
    if (target?.closest('.canvas'))
      placeModule(use, positionAt(point), selectionAt(target)?.wire).catch(notifyError);
  }

  return { fit, tidy, add, drop };
}
