import { printParseErrorCode, visit } from 'jsonc-parser';
import { Numeral } from '../support/numerals.js';
import { type Json, type JsonMap, put } from '../support/values.js';
import { MAX_DEPTH, Memory, tooDeep } from './limits.js';
import { losesSpelling, type Parsed, type RawComment, type Source, type SourcePosition } from './source.js';

const REASONS: Readonly<Record<string, string>> = {
  InvalidSymbol: 'text that is not in double quotes',
  InvalidNumberFormat: 'a malformed number',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: "expected ':'",
  CommaExpected: "expected ','",
  CloseBraceExpected: "expected '}'",
  CloseBracketExpected: "expected ']'",
  EndOfFileExpected: 'a second document, or text after the end of the first',
  UnexpectedEndOfComment: 'a comment that is never closed',
  UnexpectedEndOfString: 'a string that is never closed',
  UnexpectedEndOfNumber: 'a malformed number',
  InvalidUnicode: 'a malformed \\u escape',
  InvalidEscapeCharacter: 'an unknown escape (write a backslash as \\\\)',
};

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON forbids in a string and ARM allows
const CONTROL = /[\x00-\x1f]/g;

/** Reads JSON as ARM does: with comments, trailing commas, and strings that run over several lines. */
export function parseJson(source: Source): Parsed {
  const { masked, multiline } = maskStrings(source.text);
  const comments: RawComment[] = [];
  const numerals = new Map<SourcePosition, Numeral>();
  const memory = new Memory(source.file);
  const open: { readonly value: Json[] | JsonMap; readonly position: SourcePosition }[] = [];
  let result: Pick<Parsed, 'value' | 'root'> = { value: null, root: { offset: 0 } };
  let member = { key: '', position: result.root };

  const add = (value: Json, offset: number): SourcePosition => {
    memory.addValue(open.length, value);
    const parent = open.at(-1);
    if (!parent) {
      result = { value, root: { offset } };
      return result.root;
    }
    if (Array.isArray(parent.value))
      return source.addPosition(parent.position, String(parent.value.push(value) - 1), offset);
    put(parent.value, member.key, value);
    return member.position;
  };
  const begin = (value: Json[] | JsonMap, offset: number): void => {
    if (open.length >= MAX_DEPTH) throw tooDeep(source.placeAt(offset));
    open.push({ value, position: add(value, offset) });
  };
  const typed = (offset: number, length: number): string => source.text.slice(offset, offset + length);
  const unmasked = (text: string, offset: number, length: number): string =>
    multiline.has(offset) ? JSON.parse(typed(offset, length).replace(CONTROL, escaped)) : text;

  visit(
    masked,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name: string, offset: number, length: number): void {
        const key = unmasked(name, offset, length);
        member = { key, position: source.addPosition(open.at(-1)?.position ?? result.root, key, offset) };
      },
      onLiteralValue(value: Json, offset: number, length: number): void {
        const text = typed(offset, length);
        if (typeof value === 'string') add(unmasked(value, offset, length), offset);
        else if (losesSpelling(text)) {
          const numeral = new Numeral(text, numberOrText(text));
          numerals.set(add(numeral.value, offset), numeral);
        } else add(value, offset);
      },
      onComment(offset: number, length: number): void {
        const text = typed(offset, length);
        comments.push({ offset, text: text.startsWith('//') ? text.slice(2) : text.slice(2, -2) });
      },
      onError(code: number, offset: number): void {
        const reason = REASONS[printParseErrorCode(code)] ?? 'an unexpected character';
        // A lost closing quote shows only at the next quote, which may be lines later.
        const suspect = [...multiline].find(([, end]) => end === offset);
        throw suspect
          ? source.error(suspect[0], `not valid JSON: ${REASONS.UnexpectedEndOfString}`, "end it with '\"'")
          : source.error(offset, `not valid JSON: ${reason}`, `see column ${source.placeAt(offset).column}`);
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return { ...result, comments, numerals };
}

/** An integer with too many digits stays text, and so does a number that is too large. */
function numberOrText(typed: string): number | string {
  return /^-?\d{16,}$/.test(typed) || !Number.isFinite(Number(typed)) ? typed : Number(typed);
}

function escaped(character: string): string {
  return JSON.stringify(character).slice(1, -1);
}

/**
 * Blanks the line breaks and tabs inside strings, which the parser refuses. Offsets stay as they were.
 * `multiline` has the start and the end of each string that was changed.
 */
function maskStrings(text: string): { masked: string; multiline: Map<number, number> } {
  const multiline = new Map<number, number>();
  const pieces: string[] = [];
  const opener = /"|\/\/|\/\*/g;
  let copied = 0;
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const start = match.index;
    const closer = match[0] === '//' ? '\n' : '*/';
    const end = match[0] === '"' ? closingQuote(text, start) : text.indexOf(closer, start + 2);
    if (end < 0) break;
    opener.lastIndex = end + (match[0] === '/*' ? 2 : 1);
    if (match[0] !== '"') continue;
    const string = text.slice(start, end);
    if (string.search(CONTROL) < 0) continue;
    multiline.set(start, end + 1);
    pieces.push(text.slice(copied, start), string.replace(CONTROL, ' '));
    copied = end;
  }
  return { masked: pieces.join('') + text.slice(copied), multiline };
}

function closingQuote(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at += text[at] === '\\' ? 2 : 1) if (text[at] === '"') return at;
  return -1;
}
