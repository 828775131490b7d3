import { useEffect, useRef, useState, type PointerEvent, type ReactElement } from 'react';
import type { ReactNode } from 'react';
import { createPortal } from 'react-dom';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';

import { plotOptions, type Range } from './options';
import { frequencyText, levelText } from './readout';
import './plot.css';

export interface Trace {
  /** Rising. The first and the last are the ends of the axis. */
  frequencies: number[];
  levels: number[];
  /** Drawn dashed, at the same frequencies. */
  faintLevels?: number[];
}

interface Props {
  label: string;
  trace: Trace;
  range: Range;
  unit: string;
  fillsFrom: 'zero' | 'floor';
  /** Stands in the corner, while the pointer is not reading the trace. */
  caption: string;
  /** Laid over the area between the axes. */
  children?: ReactNode;
}

/** Keeps a plot as large as its frame, and in the theme's colours. Returns how to stop. */
function follow(plot: uPlot, frame: HTMLElement): () => void {
  const size = new ResizeObserver(() => {
    plot.setSize({ width: frame.clientWidth, height: frame.clientHeight });
  });
  const theme = new MutationObserver(() => plot.redraw(false));
  size.observe(frame);
  theme.observe(document.documentElement, { attributeFilter: ['data-theme'] });
  return () => {
    size.disconnect();
    theme.disconnect();
  };
}

function readingAt(hertz: number, { frequencies, levels }: Trace, unit: string): string {
  const distances = frequencies.map((frequency) => Math.abs(frequency - hertz));
  const nearest = distances.indexOf(Math.min(...distances));
  const level = levelText(levels[nearest] ?? -Infinity);
  return `${frequencyText(frequencies[nearest] ?? hertz)}, ${level} ${unit}`;
}

export function FrequencyPlot(props: Props): ReactElement {
  const { label, trace, range, unit, fillsFrom, caption, children } = props;
  const [min, max] = range;
  const frame = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();
  const [pointed, setPointed] = useState<number>();

  useEffect(() => {
    if (!frame.current) return;
    const { clientWidth: width, clientHeight: height } = frame.current;
    const made = new uPlot(
      { ...plotOptions(fillsFrom), width, height },
      [[], [], []],
      frame.current,
    );
    const stop = follow(made, frame.current);
    setPlot(made);
    return () => {
      stop();
      made.destroy();
    };
  }, [fillsFrom]);

  useEffect(() => {
    plot?.batch(() => {
      const faint = trace.faintLevels ?? trace.levels.map(() => null);
      plot.setData([trace.frequencies, trace.levels, faint]);
      plot.setScale('y', { min, max });
    });
  }, [plot, trace, min, max]);

  function point(event: PointerEvent): void {
    setPointed(plot?.posToVal(event.clientX - plot.over.getBoundingClientRect().left, 'x'));
  }

  const overlay = (
    <div
      className="plot-overlay"
      onPointerMove={point}
      onPointerLeave={() => setPointed(undefined)}
    >
      <span className="plot-caption">{pointed ? readingAt(pointed, trace, unit) : caption}</span>
      {children}
    </div>
  );
  return (
    <div className="plot" role="group" aria-label={label} ref={frame}>
      {plot && createPortal(overlay, plot.over)}
    </div>
  );
}
