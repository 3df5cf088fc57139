import type { styleText } from 'node:util';
import type { ChangeAction } from '../../../providers/contract/changes.js';
import { inline, wrapped } from '../../../support/text-layout.js';

type Colour = Parameters<typeof styleText>[0];

/** How a report is laid out. */
export interface Style {
  paint(colour: Colour, text: string): string;
  /** Absent if lines may be of any length. */
  readonly columns?: number;
  /** `full` folds nothing, `folded` cuts long lists and texts short, and `names` leaves the values out. */
  readonly detail: 'full' | 'folded' | 'names';
}

/** Where values and lists of names are broken if there is no terminal to give a width. */
export const WIDEST_LINE = 120;

export const PLAIN: Style = { paint: (_, text) => text, detail: 'folded' };

/** Each action has a sign that reads without colour, and its words in a plan's totals. */
export const MARKS: Readonly<Record<ChangeAction, { sign: string; colour: Colour; total: string }>> = {
  add: { sign: '+', colour: 'green', total: 'to add' },
  import: { sign: '<', colour: 'cyan', total: 'to import' },
  modify: { sign: '~', colour: 'yellow', total: 'to modify' },
  replace: { sign: '!', colour: 'red', total: 'to replace' },
  'may-replace': { sign: '?', colour: 'magenta', total: 'that may be replaced' },
  remove: { sign: '-', colour: 'red', total: 'to remove' },
};

export function marked(style: Style, action: ChangeAction, text: string): string {
  return style.paint(MARKS[action].colour, `${MARKS[action].sign} ${text}`);
}

/** The first items of a long list, and the line that stands for the others. One more than `most` is still shown. */
export function folded<T>(style: Style, items: readonly T[], most: number, what: string): [T[], string[]] {
  if (style.detail === 'full' || items.length <= most + 1) return [[...items], []];
  return [items.slice(0, most), [style.paint('dim', `… ${items.length - most} more ${what} (--full shows all)`)]];
}

export function indented(indent: string, lines: readonly string[]): string[] {
  return lines.map((line) => indent + line);
}

/** A title and then names with commas between them, wrapped. Nothing if there are no names. */
export function nameList(title: string, names: readonly string[], indent: string, columns?: number): string[] {
  const pieces = names.map((name, at) => inline(name) + (at < names.length - 1 ? ',' : ''));
  return names.length > 0 ? wrapped([title, ...pieces], ' ', indent, columns) : [];
}
