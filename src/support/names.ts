import { distance } from 'fastest-levenshtein';

/** A name without its case and separators: `queue_pair`, `queuePair` and `queue-pair` fold alike. */
export function fold(name: string): string {
  return name.replace(/[-_\s]/g, '').toLowerCase();
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * The fixed rule for logical names: split, capitalise each part's first letter, keep the rest.
 * It must never change, since a new logical name replaces the resource. That is why it is not left to
 * change-case, which lowers the rest of each word, marks digits, and is free to change between versions.
 */
export function upperName(typed: string, separators: RegExp | string = '_'): string {
  return typed.split(separators).map(capitalise).join('');
}

/** The same rule with the first letter left as it is. */
export function lowerName(typed: string): string {
  const [first = '', ...rest] = typed.split('_').filter(Boolean);
  return first + rest.map(capitalise).join('');
}

/** Whether the casing rule applies to a key of unknown structure. Any other key stays as typed. */
export function isRecased(key: string): boolean {
  return /^_*[a-z0-9]\w*$/.test(key) && key !== '__proto__';
}

/** The candidate that `name` is most likely a typo of. Of two that are as near, it is one that completes the name. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = fold(name);
  let best: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const folded = fold(candidate);
    const gap = distance(wanted, folded);
    const winsTie = gap === least && best !== undefined && folded.startsWith(wanted) && !fold(best).startsWith(wanted);
    if (gap < least || winsTie) [best, least] = [candidate, gap];
  }
  return best;
}

/** A hint for an unknown name: the nearest candidate, or else the first few of them. */
export function suggest(name: string, candidates: Iterable<string>): string | undefined {
  const names = [...new Set(candidates)];
  const match = nearest(name, names);
  if (match !== undefined) return `did you mean '${match}'?`;
  if (names.length === 0) return undefined;
  return `known: ${names.slice(0, 12).join(', ')}${names.length > 12 ? `, and ${names.length - 12} more` : ''}`;
}

const MAX_HINTS = 50;

/** Caches and limits the hints of one report. Each hint scans every name, so thousands would take minutes. */
export class Hints {
  private readonly given = new Map<string, string>();

  for(mistake: string, make: () => string): string | undefined {
    if (!this.given.has(mistake) && this.given.size < MAX_HINTS) this.given.set(mistake, make());
    return this.given.get(mistake);
  }
}
