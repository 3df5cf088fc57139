import { stripVTControlCharacters } from 'node:util';
import type { StackSummary } from '../../providers/contract/driver.js';
import type { Values } from '../../providers/contract/provider.js';
import { paint, printable } from '../output.js';

/** 1 is standard output, and 2 standard error. */
export type Stream = 1 | 2;

/** A value from a template or a cloud, on one line and with nothing in it that drives a terminal. */
export function inline(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  return printable(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

function widthOf(text: string): number {
  return stripVTControlCharacters(text).length;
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

/** A row that is wider than the terminal goes on below between two cells, and not in the middle of a name. */
export function fitted(row: string, columns: number | undefined): string {
  if (!columns || widthOf(row) <= columns) return row;
  const indent = /^ */.exec(row)?.[0] ?? '';
  const [first, ...cells] = row.trimStart().split(/ {2,}/);
  const lines = [indent + first];
  for (const cell of cells) {
    const joined = `${lines.at(-1)}  ${cell}`;
    if (widthOf(joined) <= columns) lines[lines.length - 1] = joined;
    else lines.push(`${indent}    ${cell}`);
  }
  return lines.join('\n');
}

/** Undefined unless the stream is a terminal. */
export function columnsOf(stream: Stream): number | undefined {
  return (stream === 1 ? process.stdout : process.stderr).columns;
}

export function valueLines(values: Values, indent: string = '  '): string[] {
  return table(
    Object.entries(values).map(([name, value]) => [inline(name), inline(value)]),
    indent,
  );
}

export function textOfLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Such as `1:05`. */
export function clock(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** A stack's status, for standard output. */
export function statusText({ status, state }: StackSummary): string {
  return paint(state === 'ready' ? 'green' : state === 'busy' ? 'cyan' : 'red', inline(status), 1);
}
