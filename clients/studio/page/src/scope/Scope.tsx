import type { ReactElement } from 'react';

import { FrequencyPlot, type Trace } from '../plot/FrequencyPlot';
import { frequencyText, levelText } from '../plot/readout';
import { Meters } from './Meters';
import { useReading } from './useReading';
import './scope.css';

const FLOOR_DB = -120;

function strongestText({ frequencies, levels }: Trace): string {
  const level = Math.max(...levels);
  const hertz = frequencies[levels.indexOf(level)];
  if (hertz === undefined || level < FLOOR_DB) return 'Silence';
  return `Strongest: ${frequencyText(hertz)}, ${levelText(level)} dBFS`;
}

/** Meters and a spectrum of one wire of a running task. */
export function Scope({ task, wire }: { task: string; wire: string }): ReactElement {
  const [reading, clearClips] = useReading(task, wire);
  if (typeof reading === 'string') return <p className="scope scope-notice">{reading}</p>;
  return (
    <div className="scope" data-stale={reading.isStale || undefined}>
      <Meters levels={reading.levels} onClear={clearClips} />
      <FrequencyPlot
        label="Spectrum"
        trace={reading.trace}
        range={[FLOOR_DB, 0]}
        unit="dBFS"
        fillsFrom="floor"
        caption={reading.isStale ? 'Nothing is passing' : strongestText(reading.trace)}
      />
    </div>
  );
}
