import { unicodeEscape } from '../support/escapes.js';
import type { Json, Scalar } from '../support/values.js';

// The `yaml` package writes for one version of YAML at a time, and leaves U+0085 and U+2028 bare, which 1.1 takes
// for line breaks. This writer keeps to the few forms on which every reader agrees.

const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$/i;
const UNPRINTABLE = /[^\t\n\x20-\x7e\xa0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd\u{10000}-\u{10ffff}]/gu;
/** Readers look no further than 1024 characters for the colon after a key. */
const LONGEST_KEY = 1000;

/** YAML that reads the same under versions 1.1 and 1.2, with no anchors and no folded lines. */
export function toYaml(value: Json): string {
  if (!isBlock(value)) return `${inline(value)}\n`;
  const lines: string[] = [];
  writeBlock(value, '', '', lines);
  return `${lines.join('\n')}\n`;
}

function isBlock(value: Json): value is Exclude<Json, Scalar> {
  return typeof value === 'object' && value !== null && Object.keys(value).length > 0;
}

/** `lead` stands in for the indentation of the first line, which may hold the dashes of lists. */
function writeBlock(block: Exclude<Json, Scalar>, lead: string, indent: string, lines: string[]): void {
  const inner = `${indent}  `;
  let start = lead;
  for (const [key, value] of Object.entries(block)) {
    if (value === undefined) continue;
    let head = Array.isArray(block) ? `${start}-` : `${start}${text(key)}:`;
    if (head.length - start.length > LONGEST_KEY) {
      lines.push(`${start}? ${text(key)}`);
      head = `${indent}:`;
    }
    if (!isBlock(value)) lines.push(`${head} ${literal(value, inner) ?? inline(value)}`);
    else if (Array.isArray(block)) writeBlock(value, `${head} `, inner, lines);
    else {
      lines.push(head);
      writeBlock(value, inner, inner, lines);
    }
    start = indent;
  }
}

/** Text of several lines as a literal block, unless its edges hold space that a block makes hard to see. */
function literal(value: Json, indent: string): string | undefined {
  if (typeof value !== 'string' || !value.includes('\n') || value.search(UNPRINTABLE) >= 0) return undefined;
  const body = value.endsWith('\n') ? value.slice(0, -1) : value;
  if (body === '' || body !== body.trim()) return undefined;
  const lines = body.split('\n').map((line) => line && indent + line);
  return `${body === value ? '|-' : '|'}\n${lines.join('\n')}`;
}

function inline(value: Json): string {
  if (typeof value === 'string') return text(value);
  // YAML 1.1 takes an exponent for a number only after a decimal point.
  if (typeof value === 'number') return JSON.stringify(value).replace(/^(-?\d+)e/, '$1.0e');
  return JSON.stringify(value);
}

function text(value: string): string {
  const bare = /^[A-Za-z/$][\x20-\x7e]*$/.test(value) && !/: | #|[: ]$/.test(value) && !KEYWORD.test(value);
  if (bare) return value;
  return JSON.stringify(value).replace(UNPRINTABLE, unicodeEscape);
}
