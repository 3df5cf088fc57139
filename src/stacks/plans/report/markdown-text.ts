// Whatever comes from a template or a cloud goes into a code span or a code block. There it cannot become a link,
// a mention, HTML or a heading.

import { inline } from '../../../support/text-layout.js';

/** The most characters that GitHub takes in a comment. */
export const COMMENT_LIMIT = 65_536;

/** Bytes are never fewer than characters, however a host counts those. */
export function sizeOf(text: string): number {
  return Buffer.byteLength(text);
}

/** A run of backticks that is longer than any in the text. */
function fenceFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

export function codeSpan(value: string): string {
  const text = inline(value);
  const fence = fenceFor(text, 1);
  const padding = /^[` ]|[` ]$|^$/.test(text) ? ' ' : '';
  return fence + padding + text + padding + fence;
}

function codeBlock(lines: readonly string[], language: 'diff' | 'text'): string {
  // A line of a diff is coloured only if its sign is in the first column.
  const text = (language === 'diff' ? lines.map((line) => line.replace(/^( +)([-+!]) /, '$2$1 ')) : lines).join('\n');
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** The first items that take at most `room` bytes, with a separator of up to two after each. */
export function firstThatFit(items: readonly string[], room: number): string[] {
  let left = room;
  const end = items.findIndex((item) => {
    left -= sizeOf(item) + 2;
    return left < 0;
  });
  return end < 0 ? [...items] : items.slice(0, end);
}

/** A code block of at most `room` bytes, which says so if lines were left out. */
export function blockWithin(lines: readonly string[], language: 'diff' | 'text', room: number): string {
  const whole = codeBlock(lines, language);
  if (sizeOf(whole) <= room) return whole;
  const overhead = sizeOf(whole) - sizeOf(lines.join('\n')) + 100;
  const shown = firstThatFit(lines, room - overhead);
  const remark = `*${lines.length - shown.length} more lines do not fit in a comment.*`;
  return shown.length > 0 ? `${codeBlock(shown, language)}\n\n${remark}` : remark;
}
