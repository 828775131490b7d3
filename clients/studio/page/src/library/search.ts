import type { Description } from '../protocol';

/** A plugin or a path, which no list holds. */
export function isAddress(query: string): boolean {
  return /[:/]/.test(query);
}

/** Those with every word of the query in their name or summary, the best names first. */
export function searchModules(library: Description[], query: string): Description[] {
  const sought = query.toLowerCase();
  const words = sought.split(/\s+/);
  const rankOf = ({ name }: Description): number =>
    [name === sought, name.startsWith(sought), name.includes(sought), true].indexOf(true);
  return library
    .filter(({ name, summary }) => {
      const text = `${name} ${summary}`.toLowerCase();
      return words.every((word) => text.includes(word));
    })
    .sort((a, b) => rankOf(a) - rankOf(b) || a.name.localeCompare(b.name));
}
