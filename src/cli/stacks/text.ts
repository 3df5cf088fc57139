import type { StackSummary } from '../../providers/contract/driver.js';
import type { Values } from '../../providers/contract/templates.js';
import { inline, table } from '../../support/text-layout.js';
import { paint } from '../output.js';

/** 1 is standard output, and 2 standard error. */
export type Stream = 1 | 2;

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

/** Such as `1:05`. */
export function clock(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** A stack's status, for standard output. */
export function statusText({ status, state }: StackSummary): string {
  return paint(state === 'ready' ? 'green' : state === 'busy' ? 'cyan' : 'red', inline(status), 1);
}
