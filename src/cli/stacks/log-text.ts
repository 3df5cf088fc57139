import type { LogLine } from '../../stacks/code/types.js';
import { inAscii } from '../../support/escapes.js';
import { printable } from '../../support/printable.js';
import { inline } from '../../support/text-layout.js';
import { paint, writeData } from '../output.js';

/** A message's further lines are indented, so that none can pass for a line of another resource. */
export function writeLogLine(json?: boolean): (line: LogLine) => void {
  return (line) => {
    const message = printable(line.message.trimEnd().replace(/\r\n?|\n/g, '\n    '));
    const text = `${paint('dim', line.time, 1)}  ${paint('cyan', inline(line.resource), 1)}  ${message}`;
    writeData(`${json ? inAscii(JSON.stringify(line)) : text}\n`);
  };
}
