import { BaseEdge, getSmoothStepPath, type EdgeProps } from '@xyflow/react';
import type { ReactElement } from 'react';

import { parseEnd, type Wire } from '../graph/ends';
import { MODULE_HEIGHT } from '../graph/layout';
import { toneOf, useFault } from '../state/verdict';
import type { WireEdge } from './elements';

const WIRE_SPACING = 32;

function leadsBack({ sourceX, targetX }: EdgeProps<WireEdge>): boolean {
  return targetX < sourceX - WIRE_SPACING / 2;
}

/** A wire that leads back, as in a loop, goes round beneath both its modules. */
function routeOf(edge: EdgeProps<WireEdge>): { path: string; x: number; y: number } {
  const { sourceX, sourceY, targetX, targetY } = edge;
  const bow = (edge.data?.offset ?? 0) * WIRE_SPACING;
  const [x, y] = [(sourceX + targetX) / 2, (sourceY + targetY) / 2];
  if (leadsBack(edge)) {
    const hasGap = Math.abs(sourceY - targetY) > 1.25 * MODULE_HEIGHT;
    const centerY = (hasGap ? y : Math.max(sourceY, targetY) + MODULE_HEIGHT) + bow;
    const [path] = getSmoothStepPath({ ...edge, centerY, borderRadius: 14, offset: 16 });
    return { path, x, y: centerY };
  }
  const controls = `${x},${sourceY + bow} ${x},${targetY + bow}`;
  return {
    path: `M${sourceX},${sourceY} C${controls} ${targetX},${targetY}`,
    x,
    y: y + 0.75 * bow,
  };
}

function rangesText(wire: Wire): string | undefined {
  const [from, to] = wire.map((end) => parseEnd(end).range);
  return from || to ? `${from} → ${to}`.trim() : undefined;
}

export function WireLine(edge: EdgeProps<WireEdge>): ReactElement {
  const fault = useFault();
  const { path, x, y } = routeOf(edge);
  return (
    <g className="wire" data-tone={fault?.wire === Number(edge.id) ? toneOf(fault) : undefined}>
      <BaseEdge
        path={path}
        strokeDasharray={leadsBack(edge) ? '6 4' : undefined}
        label={edge.data && rangesText(edge.data.wire)}
        labelX={x}
        labelY={y}
        labelBgPadding={[4, 2]}
        labelBgBorderRadius={4}
        interactionWidth={24}
      />
    </g>
  );
}
