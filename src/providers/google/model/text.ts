// Every string in a printed template is a small Jinja template. This file goes between such a string and its pieces.
import { unicodeEscape } from '../../../support/escapes.js';

/** An expression, `{{ code }}`, or a statement, `{% code %}`. */
export interface Tag {
  readonly kind: 'expression' | 'statement';
  readonly code: string;
}

/** Literal text, or a tag. */
export type Piece = string | Tag;

const ESCAPED = /^"(\{[{%#]?)"$/;

export const expression = (code: string): Tag => ({ kind: 'expression', code });

export function showTag({ kind, code }: Tag): string {
  return kind === 'expression' ? `{{ ${code} }}` : `{% ${code} %}`;
}

/** Jinja that renders as these pieces do. */
export function show(pieces: readonly Piece[]): string {
  const merged = mergeText(pieces);
  const escaped = (text: string, last: boolean): string =>
    text.replace(last ? /\{[{%#]/g : /\{[{%#]|\{$/g, (opening) => `{{ "${opening}" }}`);
  return merged
    .map((piece, index) => (typeof piece === 'string' ? escaped(piece, index === merged.length - 1) : showTag(piece)))
    .join('');
}

/** The pieces of some Jinja. A tag that is never closed is taken for text. */
export function piecesOf(jinja: string): Piece[] {
  const pieces: Piece[] = [];
  const opening = /\{[{%]/g;
  let done = 0;
  for (let match = opening.exec(jinja); match; match = opening.exec(jinja)) {
    const kind = match[0] === '{{' ? 'expression' : 'statement';
    const end = endOfCode(jinja, opening.lastIndex, kind);
    if (end === undefined) break;
    const code = jinja.slice(opening.lastIndex, end).trim();
    pieces.push(jinja.slice(done, match.index), ESCAPED.exec(code)?.[1] ?? { kind, code });
    done = opening.lastIndex = end + 2;
  }
  return mergeText([...pieces, jinja.slice(done)]);
}

/** Where a tag closes. As in Jinja, nothing closes it within quotes or brackets. */
export function endOfCode(jinja: string, start: number, kind: Tag['kind']): number | undefined {
  const closing = kind === 'expression' ? '}}' : '%}';
  let depth = 0;
  let quote = '';
  for (let at = start; at < jinja.length && depth >= 0; at++) {
    const character = jinja.charAt(at);
    if (quote) {
      if (character === '\\') at++;
      else if (character === quote) quote = '';
    } else if (depth === 0 && jinja.startsWith(closing, at)) return at;
    else if (`"'`.includes(character)) quote = character;
    else if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
  }
  return undefined;
}

/** The tag, if the value is one of this kind and nothing else. */
export function soleTag(value: unknown, kind: Tag['kind']): Tag | undefined {
  const [first, second] = typeof value === 'string' && value.startsWith('{') ? piecesOf(value) : [];
  return typeof first === 'object' && first.kind === kind && second === undefined ? first : undefined;
}

/** A Jinja string. Its escapes are those on which JSON and Python agree, and it holds no line break of any kind. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029]/g, unicodeEscape);
}

function mergeText(pieces: readonly Piece[]): Piece[] {
  const merged: Piece[] = [];
  for (const piece of pieces) {
    if (typeof piece === 'string' && typeof merged.at(-1) === 'string') merged.push(`${merged.pop()}${piece}`);
    else if (piece !== '') merged.push(piece);
  }
  return merged;
}
