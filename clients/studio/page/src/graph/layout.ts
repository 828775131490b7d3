// Where modules lie on the canvas.

import { Graph as Ranking, layout as arrangeGraph } from '@dagrejs/dagre';

import type { TaskFile } from '../protocol';
import type { Position } from './edits';
import { isTerminal, parseEnd } from './ends';
import type { Graph } from './identity';

export const MODULE_WIDTH = 144;
export const MODULE_HEIGHT = 72;
export const GRID = 8;
const TERMINAL_WIDTH = 64;
const GAP = 48;

/** Dagre takes seconds over more modules or wires than this, so they go in rows. */
const MOST_RANKED = 400;
const ROW_LENGTH = 20;

export function idsOf(file: TaskFile): string[] {
  return ['in', ...file.modules.map(({ id }) => id), 'out'];
}

export function widthOf(id: string): number {
  return isTerminal(id) ? TERMINAL_WIDTH : MODULE_WIDTH;
}

export function positionOf({ layout = {} }: TaskFile, id: string): Position | undefined {
  return Object.hasOwn(layout, id) ? layout[id] : undefined;
}

function inRows(ids: string[]): [string, Position][] {
  return ids.map((id, index) => [
    id,
    [
      (index % ROW_LENGTH) * (MODULE_WIDTH + GAP),
      Math.floor(index / ROW_LENGTH) * (MODULE_HEIGHT + GAP),
    ],
  ]);
}

function inRanks(ids: string[], file: TaskFile): [string, Position][] {
  const hasRanges = file.wires.flat().some((end) => parseEnd(end).range);
  const graph = new Ranking().setGraph({
    rankdir: 'LR',
    nodesep: GAP,
    edgesep: 2.5 * GAP,
    ranksep: hasRanges ? 1.5 * GAP : GAP,
  });
  // Dagre keeps its nodes in plain objects, where an id such as "constructor" is not safe.
  const keyOf = (end: string): string => `#${parseEnd(end).id}`;
  const boxes = ids.map((id) => ({ id, width: widthOf(id), height: MODULE_HEIGHT, x: 0, y: 0 }));
  for (const box of boxes) graph.setNode(keyOf(box.id), box);
  for (const [from, to] of file.wires) graph.setEdge(keyOf(from), keyOf(to), {});
  arrangeGraph(graph);
  const snap = (length: number): number => Math.round(length / GRID) * GRID;
  return boxes.map(({ id, x, y, width }) => [id, [snap(x - width / 2), snap(y)]]);
}

/** Lays all of it out afresh, from left to right. */
export function arrange(file: Graph): Graph {
  const ids = idsOf(file);
  const isLarge = Math.max(ids.length, file.wires.length) > MOST_RANKED;
  const places = isLarge || file.wires.length === 0 ? inRows(ids) : inRanks(ids, file);
  return { ...file, layout: Object.fromEntries(places) };
}

/** The first place at or below `wanted` where a module covers no other. */
export function freePosition(file: TaskFile, [x, wanted]: Position): Position {
  const places = Object.entries(file.layout ?? {});
  const isTaken = (y: number): boolean =>
    places.some(
      ([id, [left, top]]) =>
        x < left + widthOf(id) && left < x + MODULE_WIDTH && Math.abs(top - y) < MODULE_HEIGHT,
    );
  let y = wanted;
  for (let tries = places.length; tries > 0 && isTaken(y); tries--) y += MODULE_HEIGHT + GAP / 2;
  return [x, y];
}

/** Gives a place to whatever has none. What has one stays, unless most of it has none. */
export function completeLayout(file: Graph): Graph {
  const ids = idsOf(file);
  const missing = ids.filter((id) => !positionOf(file, id));
  if (missing.length === 0) return file;
  const fresh = arrange(file);
  if (missing.length > Math.min(ids.length / 2, MOST_RANKED)) return fresh;
  return missing.reduce((done, id) => {
    const place = freePosition(done, positionOf(fresh, id) ?? [0, 0]);
    return { ...done, layout: { ...done.layout, [id]: place } };
  }, file);
}
