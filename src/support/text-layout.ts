import stringWidth from 'fast-string-width';
import { printable } from './printable.js';

/** A value from a template or a cloud, on one line and with nothing in it that drives a terminal. */
export function inline(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  return printable(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

/** The columns that text takes in a terminal: two for a CJK character or an emoji, and none for an accent or a colour. */
export function widthOf(text: string): number {
  return stringWidth(text);
}

/** Rows as lines, with their cells in columns. */
export function table(rows: readonly (readonly string[])[], indent: string = ''): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [at, cell] of row.slice(0, -1).entries()) widths[at] = Math.max(widths[at] ?? 0, widthOf(cell));
  const padded = (cell: string, at: number): string =>
    cell + ' '.repeat(Math.max(0, (widths[at] ?? 0) - widthOf(cell)));
  return rows.map((row) => (indent + row.map(padded).join('  ')).trimEnd());
}

/** Breaks a row that is wider than the terminal between two cells, and not in the middle of a name. */
export function fitted(row: string, columns: number | undefined): string {
  if (!columns || widthOf(row) <= columns) return row;
  return wrapped(row.trimStart().split(/ {2,}/), '  ', /^ */.exec(row)?.[0] ?? '', columns).join('\n');
}

/** Joins pieces into as few lines as fit. The lines after the first are indented further. */
export function wrapped(pieces: readonly string[], gap: string, indent: string, columns: number | undefined): string[] {
  const [first = '', ...rest] = pieces;
  if (!columns) return [indent + pieces.join(gap)];
  const lines = [indent + first];
  for (const piece of rest) {
    const joined = `${lines.at(-1)}${gap}${piece}`;
    if (widthOf(joined) <= columns) lines[lines.length - 1] = joined;
    else lines.push(`${indent}    ${piece}`);
  }
  return lines;
}

export function textOfLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
