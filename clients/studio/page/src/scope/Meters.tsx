import type { CSSProperties, ReactElement } from 'react';

import { levelText } from '../plot/readout';
import type { Levels } from './meter';

const FLOOR_DB = -60;
const MARKS_DB = [0, -12, -24, -36, -48, -60];

function heightOf(db: number): string {
  return `${100 * Math.min(Math.max(1 - db / FLOOR_DB, 0), 1)}%`;
}

function Channel(props: { index: number; levels: Levels; onClear: () => void }): ReactElement {
  const { index, levels, onClear } = props;
  const { peak, hold, rms, hasClipped } = levels;
  const heights = { '--peak': heightOf(peak), '--hold': heightOf(hold), '--rms': heightOf(rms) };
  return (
    <div className="meter">
      <button
        className="meter-figure"
        aria-label={`Clear the clip of channel ${index}`}
        title={hasClipped ? 'It has clipped. Click to clear.' : undefined}
        disabled={!hasClipped}
        onClick={onClear}
      >
        {levelText(hold)}
      </button>
      <div
        className="meter-bar"
        role="meter"
        aria-label={`Channel ${index}`}
        aria-valuemin={FLOOR_DB}
        aria-valuemax={0}
        aria-valuenow={Math.round(Math.min(Math.max(hold, FLOOR_DB), 0))}
        aria-valuetext={`peak ${levelText(hold)} dBFS, RMS ${levelText(rms)} dBFS`}
        title={`Channel ${index}`}
        style={heights as CSSProperties}
      >
        <i className="meter-peak" />
        <i className="meter-rms" />
        <i className="meter-hold" />
      </div>
      <span className="meter-figure">{levelText(rms)}</span>
    </div>
  );
}

/** A bar for each channel: solid to its RMS, pale to its peak, with a line at the held peak. */
export function Meters({
  levels,
  onClear,
}: {
  levels: Levels[];
  onClear: () => void;
}): ReactElement {
  return (
    <div className="meters">
      <div className="meter meter-scale" aria-hidden>
        <span>Peak</span>
        <div>
          {MARKS_DB.map((db) => (
            <span key={db}>{String(db).replace('-', '−')}</span>
          ))}
        </div>
        <span>RMS</span>
      </div>
      {levels.map((channel, index) => (
        <Channel key={index} index={index} levels={channel} onClear={onClear} />
      ))}
    </div>
  );
}
