import { fstatSync, writeSync } from 'node:fs';
import { relative } from 'node:path';
import { styleText } from 'node:util';
import { isInside } from '../files/listing.js';
import { writeAtomically } from '../files/write.js';
import { codeOf, formatProblem, type Problem } from '../support/errors.js';
import { printable, printableJson } from '../support/printable.js';

type Style = Parameters<typeof styleText>[0];

const terminals: boolean[] = [];

/** node:tty loads all of networking, which a pipe or a file can do without. */
function isatty(descriptor: number): boolean {
  terminals[descriptor] ??=
    fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(descriptor);
  return terminals[descriptor];
}

/** Whether there is someone to ask. */
export function isInteractive(): boolean {
  return isatty(2) && isatty(0);
}

/** Colours text for standard error (2) or standard output (1), if that is a terminal. */
export function paint(style: Style, text: string, stream: 1 | 2 = 2): string {
  const plain = !isatty(stream) || Boolean(process.env.NO_COLOR) || process.env.TERM === 'dumb';
  return plain ? text : styleText(style, text, { validateStream: false });
}

/** Data: to a file if one is named, else to standard output. */
export function writeData(text: string, file?: string): void {
  if (file === undefined) writeOut(text);
  else writeAtomically(file, text);
}

/** Set once a write has gone to the stream, which all later ones must follow to stay in order. */
let streaming = false;

/** Writes straight to a pipe or a file while it takes the bytes, since making the stream costs several milliseconds. */
function writeOut(text: string): void {
  let rest = Buffer.from(text);
  // A Windows console does not take UTF-8 bytes.
  streaming ||= process.platform === 'win32' && isatty(1);
  try {
    while (!streaming && rest.length > 0) rest = rest.subarray(writeSync(1, rest));
  } catch (error) {
    if (codeOf(error) !== 'EAGAIN') throw error;
    streaming = true;
  }
  if (rest.length > 0) process.stdout.write(rest);
}

export function jsonText(value: unknown): string {
  return `${printableJson(JSON.stringify(value, null, 2))}\n`;
}

/** A line for the user, on standard error. */
export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function sayProblem(severity: 'error' | 'warning', problem: Problem): void {
  const label = paint(['bold', severity === 'error' ? 'red' : 'yellow'], severity);
  say(`${label}  ${printable(formatProblem(problem, shortPath))}`);
}

/** A path from the working folder, if the file is below it. */
export function shortPath(file: string): string {
  return isInside(file, '.') ? relative('.', file) : file;
}
