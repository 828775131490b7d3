import { useEffect, useRef, useState } from 'react';

import type { Trace } from '../plot/FrequencyPlot';
import { Meter, type Levels } from './meter';
import { keepProbe } from './probe';
import { Spectrum } from './spectrum';

const REFRESH_MS = 40;
/** With no sound for this long, what is shown is marked as old. */
const STALE_MS = 1000;

export interface Reading {
  levels: Levels[];
  trace: Trace;
  isStale: boolean;
}

class Analyser {
  private readonly meters: Meter[];
  private readonly spectrum: Spectrum;
  private heardAt = performance.now();
  private hasNews = true;
  private last?: Reading;

  constructor(rate: number, channels: number) {
    this.meters = Array.from({ length: channels }, () => new Meter(rate));
    this.spectrum = new Spectrum(rate, channels);
  }

  add(interleaved: Float32Array): void {
    interleaved.forEach((sample, i) => this.meters[i % this.meters.length]?.add(sample));
    this.spectrum.add(interleaved);
    this.heardAt = performance.now();
    this.hasNews = true;
  }

  clearClips(): void {
    for (const meter of this.meters) meter.hasClipped = false;
    this.hasNews = true;
  }

  /** The same object for as long as nothing changes. */
  read(): Reading {
    const isStale = performance.now() - this.heardAt > STALE_MS;
    if (this.hasNews || this.last?.isStale !== isStale) {
      const levels = this.meters.map((meter) => meter.levels());
      this.last = { levels, trace: this.spectrum.trace(), isStale };
    }
    this.hasNews = false;
    return this.last;
  }
}

/** What is on a wire, or why that is not known, and how to clear its clip lamps. */
export function useReading(task: string, wire: string): [Reading | string, () => void] {
  const analyser = useRef<Analyser | null>(null);
  const [reading, setReading] = useState<Reading | string>('');

  useEffect(() => {
    const stopProbe = keepProbe(task, wire, {
      opened(rate, channels) {
        const fresh = (analyser.current = new Analyser(rate, channels));
        return (interleaved) => fresh.add(interleaved);
      },
      failed(reason) {
        analyser.current = null;
        setReading(reason);
      },
    });
    const refresh = setInterval(() => {
      if (analyser.current && !document.hidden) setReading(analyser.current.read());
    }, REFRESH_MS);
    return () => {
      stopProbe();
      clearInterval(refresh);
      analyser.current = null;
      setReading('');
    };
  }, [task, wire]);

  return [reading, () => analyser.current?.clearClips()];
}
