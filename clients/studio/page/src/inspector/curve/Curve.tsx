import { useState, type MouseEvent, type ReactElement } from 'react';

import { FrequencyPlot } from '../../plot/FrequencyPlot';
import type { Parameter, Values } from '../../protocol';
import { useEditing } from '../editing';
import { clamp } from '../travel';
import { Handle, type Nudge } from './Handle';
import type { Shape } from './shape';
import { channelToDraw, highestHertz, placeOf, pointAt, reachFor, traceOf } from './view';
import './curve.css';

/** With more items than this, only the selected one has a handle. */
const MOST_HANDLES = 32;
const SEMITONE = 2 ** (1 / 12);
const GAIN_STEP_DB = 0.5;
/** The scale may reach 120 dB, and a double-click is heard at once. */
const MOST_ADDED_DB = 6;
const WIDTH_STEP = 2 ** (1 / 6);

interface Props {
  path: string;
  shape: Shape;
  fields: Parameter[];
  /** With their defaults filled in. */
  items: Values[];
  selected: number;
  onSelect: (index: number) => void;
  onAdd: (item: Values) => void;
  onRemove: (index: number) => void;
}

type Figures = Record<string, number>;

function nudged(item: Values, { right, up, narrower }: Nudge, rate: number): Figures {
  if (right) return { freq: Math.min(Number(item.freq) * SEMITONE ** right, highestHertz(rate)) };
  if (up) return { db: Number(item.db) + GAIN_STEP_DB * up };
  const factor = WIDTH_STEP ** (narrower ?? 0);
  return {
    q: Number(item.q) * factor,
    slope: Number(item.slope) * factor,
    octaves: Number(item.octaves) / factor,
  };
}

/** Rounds the figures, and keeps them within their fields' ranges. */
function tidied(figures: Figures, fields: Parameter[]): Figures {
  const entries = fields.flatMap(({ name, min, max }): [string, number][] => {
    const exact = figures[name];
    if (exact === undefined) return [];
    const rounded = Number(name === 'db' ? exact.toFixed(1) : exact.toPrecision(3));
    return [[name, clamp(rounded, min, max)]];
  });
  return Object.fromEntries(entries);
}

/** A list's response, with a handle on each item that has a frequency. */
export function Curve(props: Props): ReactElement {
  const { path, shape, fields, items, selected, onSelect, onAdd, onRemove } = props;
  const { rate, onChange, onCommit } = useEditing();
  // The scale holds still under a handle that is being dragged.
  const [heldReach, holdReach] = useState<number>();
  const trace = traceOf(shape, items, selected, rate);
  const gainOf = (item: Values): number => (shape.uses(item, 'db') ? Number(item.db) : 0);
  const reach = heldReach ?? reachFor([...items.map(gainOf), Math.max(0, ...trace.levels)]);
  const view = { highestHertz: highestHertz(rate), reach };
  const channel = channelToDraw(items, selected);

  function change(item: Values, index: number, figures: Figures): void {
    for (const [name, value] of Object.entries(tidied(figures, fields))) {
      if (shape.uses(item, name) && value !== item[name])
        onChange(`${path}.${index}.${name}`, value);
    }
  }

  function add({ currentTarget, clientX, clientY }: MouseEvent): void {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const { freq, db } = pointAt(
      { x: (clientX - left) / width, y: (clientY - top) / height },
      view,
    );
    const most = shape.neutralDb(items, freq, rate) + MOST_ADDED_DB;
    onAdd(tidied({ freq, db: Math.min(db, most) }, fields));
  }

  function handleOf(item: Values, index: number): ReactElement | null {
    if (!shape.uses(item, 'freq') || (items.length > MOST_HANDLES && index !== selected))
      return null;
    return (
      <Handle
        key={index}
        label={`Handle of ${path}.${index}`}
        index={index}
        place={placeOf(Number(item.freq), gainOf(item), view)}
        isSelected={index === selected}
        onSelect={() => onSelect(index)}
        onDrag={(place) => {
          holdReach(reach);
          change(item, index, pointAt(place, view));
        }}
        onNudge={(nudge) => change(item, index, nudged(item, nudge, rate))}
        onRelease={() => {
          holdReach(undefined);
          onCommit();
        }}
        onRemove={() => onRemove(index)}
      />
    );
  }

  return (
    <div className="curve">
      <FrequencyPlot
        label={`Response of ${path}`}
        trace={trace}
        range={[-reach, reach]}
        unit="dB"
        fillsFrom="zero"
        caption={channel === undefined ? '' : `Channel ${channel}`}
      >
        <div className="curve-area" onDoubleClick={add}>
          {items.map(handleOf)}
        </div>
      </FrequencyPlot>
      <p>Double-click to add. {shape.isCascade && 'Click a handle, and scroll for its width.'}</p>
    </div>
  );
}
