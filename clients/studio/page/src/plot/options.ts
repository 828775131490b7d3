import type uPlot from 'uplot';

export type Range = [low: number, high: number];

/** Read at each drawing, so that it follows the theme. */
function colour(variable: string): (plot: uPlot) => string {
  return (plot) => getComputedStyle(plot.root).getPropertyValue(variable);
}

function frequencyLabel(hertz: number): string {
  return hertz < 1000 ? String(hertz) : `${hertz / 1000}k`;
}

/** uPlot's own lines start from the end of the axis, which need not be round. */
function frequencyLines(_plot: uPlot, _axis: number, low: number, high: number): number[] {
  const decades = [10, 100, 1000, 10000, 100000];
  const lines = decades.flatMap((decade) => [1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => n * decade));
  return lines.filter((hertz) => hertz >= low && hertz <= high);
}

/** Labels the decades, and their 2s and 5s if there is room. */
function frequencyLabels(plot: uPlot, splits: number[]): string[] {
  const isWide = plot.width > 400;
  const labelled = isWide ? /^[125]0*$/ : /^10*$/;
  // The first would run into the lowest label of the other axis.
  return splits.map((hertz, i) => (i && labelled.test(String(hertz)) ? frequencyLabel(hertz) : ''));
}

function axis(): uPlot.Axis {
  return {
    stroke: colour('--muted'),
    font: '10px system-ui, sans-serif',
    gap: 4,
    ticks: { show: false },
    grid: { stroke: colour('--plot-grid'), width: 1 },
  };
}

/** Level over log frequency, with a main trace and a fainter one. */
export function plotOptions(fillsFrom: 'zero' | 'floor'): uPlot.Options {
  const asGiven = (_: uPlot, low: number, high: number): Range => [low, high];
  return {
    width: 0,
    height: 0,
    padding: [10, 10, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, distr: 3, range: asGiven },
      y: { auto: false },
    },
    axes: [
      {
        ...axis(),
        size: 20,
        splits: frequencyLines,
        filter: (_, splits) => splits,
        values: frequencyLabels,
      },
      {
        ...axis(),
        size: 34,
        space: 22,
        incrs: [3, 6, 12, 24, 30, 60],
        values: (_, splits) => splits.map((db) => String(db).replace('-', '−')),
      },
    ],
    series: [
      {},
      {
        stroke: colour('--accent'),
        fill: colour('--plot-fill'),
        fillTo: (plot) => (fillsFrom === 'zero' ? 0 : (plot.scales.y?.min ?? 0)),
        width: fillsFrom === 'zero' ? 2 : 1.25,
        pxAlign: 0,
        points: { show: false },
      },
      { stroke: colour('--muted'), dash: [3, 3], width: 1, pxAlign: 0, points: { show: false } },
    ],
  };
}
