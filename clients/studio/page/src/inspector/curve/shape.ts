// The lists that can be drawn as a curve, known by their descriptors.
import type { Parameter, Values } from '../../protocol';
import {
  BAND_TYPES,
  bandFields,
  bandResponse,
  bandWidthField,
  type Band,
  type Response,
} from './band';

export interface Shape {
  /** Whether a field has an effect on this item as it stands. */
  uses(item: Values, field: string): boolean;
  /** Whether it is worth a control. */
  offers(item: Values, field: string): boolean;
  response(items: Values[], rate: number): Response;
  /** The `db` with which a new item at this frequency would leave the sound as it is. */
  neutralDb(items: Values[], hertz: number, rate: number): number;
  /** Whether one item has a response of its own. */
  isCascade: boolean;
}

const TYPED_FIELDS = new Set(BAND_TYPES.flatMap(bandFields));
const WIDTH_FIELDS = ['q', 'octaves', 'slope'];

/** The descriptor vouches for the fields' types. */
function asBand(item: Values): Band {
  return item as unknown as Band;
}

function bandOffers(item: Values, field: string): boolean {
  return !TYPED_FIELDS.has(field) || bandFields(asBand(item).type).includes(field);
}

const BANDS: Shape = {
  uses: (item, field) =>
    WIDTH_FIELDS.includes(field) ? bandWidthField(asBand(item)) === field : bandOffers(item, field),
  offers: bandOffers,
  response(items, rate) {
    const responses = items.map((item) => bandResponse(asBand(item), rate));
    return (hertz) => responses.reduce((sum, response) => sum + response(hertz), 0);
  },
  neutralDb: () => 0,
  isCascade: true,
};

/** Straight from point to point over log frequency, and held past both ends. */
const POINTS: Shape = {
  uses: (item, field) => field in item,
  offers: () => true,
  response(items) {
    const points = items.map(asBand).sort((one, other) => one.freq - other.freq);
    return (hertz) => {
      const next = points.findIndex(({ freq }) => freq > hertz);
      const [below, above] = [points[next - 1], points[next]];
      if (!below || !above) return (above ?? points.at(-1))?.db ?? 0;
      const share = Math.log(hertz / below.freq) / Math.log(above.freq / below.freq);
      return below.db + share * (above.db - below.db);
    };
  },
  neutralDb: (items, hertz, rate) => Number(POINTS.response(items, rate)(hertz).toFixed(1)),
  isCascade: false,
};

export function shapeOf({ name, fields = [] }: Parameter): Shape | undefined {
  const find = (wanted: string): Parameter | undefined => fields.find((f) => f.name === wanted);
  if (find('freq')?.unit !== 'Hz' || find('db')?.unit !== 'dB') return undefined;
  if (name === 'points' && fields.length === 2) return POINTS;
  const hasKnownTypes = find('type')?.choices?.every((type) => BAND_TYPES.includes(type));
  return hasKnownTypes && find('q')?.type === 'number' ? BANDS : undefined;
}
