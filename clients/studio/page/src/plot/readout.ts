/** Three figures, as on a mixing desk: "63.0 Hz", "1.25 kHz". */
export function frequencyText(hertz: number): string {
  return hertz < 999.5 ? `${hertz.toPrecision(3)} Hz` : `${(hertz / 1000).toPrecision(3)} kHz`;
}

/** A tenth of a decibel, with its sign: "+3.0", "0.0", "−∞". */
export function levelText(db: number): string {
  if (db <= -150) return '−∞';
  const figures = Math.abs(db).toFixed(1);
  if (figures === '0.0') return figures;
  return (db < 0 ? '−' : '+') + figures;
}
