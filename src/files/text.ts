import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { codeOf, messageOf, SparkleError } from '../support/errors.js';
import { MAX_BYTES, tooLarge } from './limits.js';

const CHUNK = 64 * 1024;

const OBSTACLES: Readonly<Record<string, readonly [reason: string, hint: string]>> = {
  ENOENT: ['there is no such file', 'check the path'],
  ENOTDIR: ['there is no such file', 'check the path'],
  EISDIR: ['it is a folder', 'name a file'],
  EACCES: ['permission denied', 'make it readable to this user'],
};

/** A text file as people save them (UTF-8 or UTF-16, any line ending), with no byte-order mark and `\n` for newlines. */
export function readText(file: string): string {
  return cleanText(decode(readBytes(file), file));
}

/** Text without its byte-order mark, and with `\n` for every line ending. */
export function cleanText(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

/** Reads in pieces, since a pipe or a device does not tell its size. */
function readBytes(file: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const { size } = fstatSync(descriptor);
    const chunks: Buffer[] = [];
    for (let total = 0; Math.max(size, total) <= MAX_BYTES; ) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK));
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(count < chunk.length ? Buffer.from(chunk.subarray(0, count)) : chunk);
      total += count;
    }
  } catch (error) {
    const [reason, hint] = OBSTACLES[codeOf(error) ?? ''] ?? [messageOf(error)];
    throw new SparkleError({ message: `cannot read ${file}: ${reason}`, hint }, { cause: error });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw tooLarge('the file', { file });
}

/** Without a mark, UTF-16 shows in the zero half of its first character, which is ASCII in every format that we read. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

export function decode(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder(encoding).decode(bytes);
    throw notText(file, text, text.indexOf('\uFFFD'));
  }
  if (text.includes('\0')) throw notText(file, text, text.indexOf('\0'));
  return text;
}

function notText(file: string, text: string, offset: number): SparkleError {
  return new SparkleError({
    message: 'the file holds bytes that are not UTF-8 or UTF-16 text',
    place: { file, line: text.slice(0, offset).split('\n').length },
    hint: 'save it as UTF-8',
  });
}
