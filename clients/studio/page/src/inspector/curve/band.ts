// What the eq module's bands do to each frequency. The letters are the Audio EQ Cookbook's.

export interface Band {
  type: string;
  freq: number;
  q: number;
  db: number;
  octaves?: number;
  slope?: number;
  b?: number[];
  a?: number[];
  channels?: number[];
}

/** Decibels at a frequency. */
export type Response = (hertz: number) => number;

/** The coefficients of 1, s and s², above and below, with s = j at the band's frequency. */
type Prototype = (A: number, q: number) => [above: number[], below: number[]];

// prettier-ignore
const PROTOTYPES: Record<string, Prototype> = {
  peak:       (A, q) => [[1, A / q, 1],            [1, 1 / (A * q), 1]],
  lowshelf:   (A, q) => [[A * A, A ** 1.5 / q, A], [1, A ** 0.5 / q, A]],
  highshelf:  (A, q) => [[A, A ** 1.5 / q, A * A], [A, A ** 0.5 / q, 1]],
  lowpass:    (_, q) => [[1, 0, 0],                [1, 1 / q, 1]],
  highpass:   (_, q) => [[0, 0, 1],                [1, 1 / q, 1]],
  bandpass:   (_, q) => [[0, 1 / q, 0],            [1, 1 / q, 1]],
  notch:      (_, q) => [[1, 0, 1],                [1, 1 / q, 1]],
  allpass:    (_, q) => [[1, -1 / q, 1],           [1, 1 / q, 1]],
  lowpass1:   ()     => [[1, 0],                   [1, 1]],
  highpass1:  ()     => [[0, 1],                   [1, 1]],
  lowshelf1:  (A)    => [[A * A, A],               [1, A]],
  highshelf1: (A)    => [[A, A * A],               [A, 1]],
  allpass1:   ()     => [[1, -1],                  [1, 1]],
};

export const BAND_TYPES = [...Object.keys(PROTOTYPES), 'gain', 'raw'];

/** The module leaves out a band that its width makes broader than this. */
const LEAST_Q = 1e-6;

/** The fields that have an effect on a band of this type. */
export function bandFields(type: string): string[] {
  if (type === 'raw') return ['b', 'a'];
  if (type === 'gain') return ['db'];
  const gain = /peak|shelf/.test(type) ? ['db'] : [];
  const width = type.endsWith('1') ? [] : ['q', 'octaves'];
  const slope = type.endsWith('shelf') ? ['slope'] : [];
  return ['freq', ...gain, ...width, ...slope];
}

/** Which of its three ways of giving a width the band goes by. */
export function bandWidthField(band: Band): 'octaves' | 'slope' | 'q' | undefined {
  const fields = bandFields(band.type);
  return (['octaves', 'slope', 'q'] as const).find((name) => fields.includes(name) && band[name]);
}

function qualityOf(band: Band, A: number, w: number): number {
  const { q, octaves = 0, slope = 0 } = band;
  switch (bandWidthField(band)) {
    case 'octaves':
      return 1 / (2 * Math.sinh(((Math.LN2 / 2) * octaves * w) / Math.sin(w)));
    case 'slope':
      return 1 / Math.sqrt((A + 1 / A) * (1 / slope - 1) + 2);
    default:
      return q;
  }
}

/** The squared magnitude of a polynomial at s = jx. */
function analogPower([c0 = 0, c1 = 0, c2 = 0]: number[], x: number): number {
  return (c0 - c2 * x * x) ** 2 + (c1 * x) ** 2;
}

/** The squared magnitude of a polynomial at z = exp(jw). */
function digitalPower([c0 = 0, c1 = 0, c2 = 0]: number[], w: number): number {
  return ((c0 + c2) * Math.cos(w) + c1) ** 2 + ((c0 - c2) * Math.sin(w)) ** 2;
}

function rawResponse({ b = [], a = [] }: Band, rate: number): Response {
  if (!b.length || a[0] === 0) return () => 0;
  return (hertz) => {
    const w = (2 * Math.PI * hertz) / rate;
    return 10 * Math.log10(digitalPower(b, w) / digitalPower(a.length ? a : [1], w));
  };
}

/** A band that the module would leave out is flat. */
export function bandResponse(band: Band, rate: number): Response {
  if (band.type === 'gain') return () => band.db;
  if (band.type === 'raw') return rawResponse(band, rate);

  const w0 = (2 * Math.PI * band.freq) / rate;
  const A = 10 ** (band.db / 40);
  const q = qualityOf(band, A, w0);
  const prototype = Object.hasOwn(PROTOTYPES, band.type) && PROTOTYPES[band.type];
  if (!prototype || band.freq >= rate / 2 || !(q >= LEAST_Q)) return () => 0;

  // The bilinear transform only warps frequency, so the prototype can be read directly.
  const [above, below] = prototype(A, q);
  return (hertz) => {
    const x = Math.tan((Math.PI * hertz) / rate) / Math.tan(w0 / 2);
    return 10 * Math.log10(analogPower(above, x) / analogPower(below, x));
  };
}
