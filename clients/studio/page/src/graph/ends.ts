// The ends of wires, as task files write them: "in", "eq.out", "split[2:4]".

export interface End {
  id: string;
  /** Empty for the module's first. */
  section: string;
  /** "0" or "2:4". Empty for all channels. */
  range: string;
}

export type Wire = [from: string, to: string];

const MAX_CHANNELS = 64;

export function parseEnd(text: string): End {
  const [, id = '', section = '', range = ''] =
    /^([^.[]*)(?:\.([^[]*))?(?:\[(.*)\])?$/s.exec(text) ?? [];
  return { id, section, range };
}

export function formatEnd({ id, section, range }: End): string {
  return id + (section && `.${section}`) + (range && `[${range}]`);
}

export function withRange(end: string, range: string): string {
  return formatEnd({ ...parseEnd(end), range });
}

/** "in" and "out" are on every canvas, and are no modules. */
export function isTerminal(id: string): boolean {
  return id === 'in' || id === 'out';
}

export function rangeComplaint(range: string): string | undefined {
  if (range === '') return undefined;
  const match = /^(\d+)(?::(\d+))?$/.exec(range);
  if (!match) return 'Write 0 for the first channel, 2:4 for channels 2 and 3, or nothing for all.';
  const first = Number(match[1]);
  const past = Number(match[2] ?? first + 1);
  if (past <= first) return 'This range is empty: it stops before its second number.';
  if (past > MAX_CHANNELS) return `Channels are numbered from 0 to ${MAX_CHANNELS - 1}.`;
  return undefined;
}
