import { structuredPatch } from 'diff';
import { parseJsonOrUndefined } from '../../../support/json.js';
import { printable } from '../../../support/printable.js';
import type { Json } from '../../../support/values.js';
import { folded, marked, type Style } from './style.js';

const MOST_LINES = 40;
const LONGEST_LINE = 200;
/** Beyond this many edits, finding the shortest diff takes too long and helps no reader. */
const MOST_EDITS = 2000;

/** The lines that differ between two values, with `context` unchanged lines around them. */
export function lineDiff(
  before: Json | undefined,
  after: Json | undefined,
  style: Style,
  context: number = 2,
): string[] {
  let [old = '', next = ''] = [before, after].map((value) => textOf(value, true));
  // Decoding and indenting may hide the only difference, such as white space in JSON.
  if (old === next) [old = '', next = ''] = [before, after].map((value) => textOf(value, false));
  const patch = structuredPatch('', '', old, next, '', '', { context, maxEditLength: MOST_EDITS });
  const whole = (sign: string, text: string): string[] =>
    text
      .split('\n')
      .slice(0, -1)
      .map((line) => sign + line);
  const hunks = patch?.hunks.map(({ lines }) => lines) ?? [[...whole('-', old), ...whole('+', next)]];
  const lines = hunks.flatMap((hunk, at) => [...(at > 0 ? [' …'] : []), ...hunk]);
  const [shown, rest] = folded(style, lines, MOST_LINES, 'lines');
  const painted = shown.map((line, at) => {
    const other = lines[line.startsWith('-') ? at + 1 : at - 1] ?? '';
    const text = printable(style.detail === 'full' ? line.slice(1) : shortened(line.slice(1), other.slice(1)));
    if (line.startsWith(' ')) return style.paint('dim', `  ${text}`);
    return marked(style, line.startsWith('+') ? 'add' : 'remove', text);
  });
  return [...painted, ...rest];
}

function textOf(value: Json | undefined, tidy: boolean): string {
  if (value === undefined) return '';
  const data = tidy && typeof value === 'string' ? parsed(decoded(value)) : value;
  if (typeof data !== 'string') return `${JSON.stringify(data, null, 2)}\n`;
  return tidy && data.endsWith('\n') ? data : `${data}\n`;
}

/** A script in Base64, such as a machine's user data, as its text. */
function decoded(text: string): string {
  if (text.length < 16 || !/^[A-Za-z0-9+/]+={0,2}$/.test(text)) return text;
  const plain = Buffer.from(text, 'base64').toString();
  return /\s/.test(plain) && !/[^\P{Cc}\s]|\ufffd/u.test(plain) ? plain : text;
}

/** JSON on one line is spread over many, so that its differences can be found. */
function parsed(text: string): Json {
  return /^[[{][^\n]*$/.test(text) ? (parseJsonOrUndefined(text) ?? text) : text;
}

/** Cuts a long line down to the part where it starts to differ from its counterpart. */
function shortened(line: string, other: string): string {
  if (line.length <= LONGEST_LINE) return line;
  let same = 0;
  while (same < line.length && line[same] === other[same]) same++;
  const start = same < LONGEST_LINE - 40 ? 0 : same - 40;
  const end = start + LONGEST_LINE;
  return `${start > 0 ? '…' : ''}${line.slice(start, end)}${end < line.length ? '…' : ''}`;
}
