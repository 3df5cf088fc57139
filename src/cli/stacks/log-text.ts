import type { LogLine } from '../../stacks/code/types.js';
import { inAscii } from '../../support/escapes.js';
import { paint, printable, writeData } from '../output.js';
import { inline } from './text.js';

/** A message's further lines are indented, so that none can pass for a line of another resource. */
export function writeLogLine(json?: boolean): (line: LogLine) => void {
  return (line) => {
    const message = printable(line.message.trimEnd().replace(/\r\n?|\n/g, '\n    '));
    const text = `${paint('dim', line.time, 1)}  ${paint('cyan', inline(line.resource), 1)}  ${message}`;
    writeData(`${json ? inAscii(JSON.stringify(line)) : text}\n`);
  };
}
