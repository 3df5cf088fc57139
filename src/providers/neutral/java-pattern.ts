/** A JavaScript expression that accepts the same whole texts as a `java.util.regex` pattern. */
export interface TranslatedPattern {
  readonly regExp: RegExp;
  /** The two agree only while the pattern and the text are ASCII. */
  readonly asciiOnly: boolean;
}

type Ranges = readonly (readonly [first: number, last: number])[];

/** Takes the first and the last character of each range, in pairs. */
function ranges(pairs: string): Ranges {
  return Array.from({ length: pairs.length / 2 }, (_, at) => [pairs.charCodeAt(2 * at), pairs.charCodeAt(2 * at + 1)]);
}

/** Java's predefined classes. Unlike JavaScript's `\s`, most hold only ASCII. */
const CLASSES: ReadonlyMap<string, Ranges> = new Map(
  Object.entries({
    d: '09',
    w: '09AZ__az',
    s: '\t\r  ',
    h: '\t\t  \xa0\xa0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000',
    'p{Lower}': 'az',
    'p{Upper}': 'AZ',
    'p{Alpha}': 'AZaz',
    'p{Digit}': '09',
    'p{Alnum}': '09AZaz',
    'p{XDigit}': '09AFaf',
    'p{Punct}': '!/:@[`{~',
    'p{Graph}': '!~',
    'p{Print}': ' ~',
    'p{Blank}': '\t\t  ',
    'p{Space}': '\t\r  ',
    'p{ASCII}': '\0\x7f',
  }).map(([name, pairs]) => [name, ranges(pairs)]),
);

const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const ANY_BUT_LINE_BREAK = '[^\\n\\r\\x85\\u2028\\u2029]';
/** Java's `$` also matches before a line break that ends the text. */
const END = '(?:$|(?=(?:\\r\\n|[\\r\\x85\\u2028\\u2029])$)|(?<!\\r)(?=\\n$))';
const ANCHORS: Readonly<Record<string, string>> = { '^': '^', '\\A': '^', $: END, '\\Z': END, '\\z': '$' };

/**
 * Translates the syntax that is listed here, and gives undefined for all else: back references, possessive
 * quantifiers, atomic groups, nested classes, intersections, scripts and blocks, and flags other than a leading
 * `(?i)` or `(?s)`.
 */
export function translateJavaPattern(pattern: string): TranslatedPattern | undefined {
  try {
    return new Translator(pattern).translate();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

class Translator {
  private rest: string;
  private flags = '';
  private asciiOnly = false;

  constructor(pattern: string) {
    // As in Java, `\Q…\E` is turned into escapes before anything else is read.
    this.rest = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : [...quoted].map((each) => `\\x{${each.codePointAt(0)?.toString(16)}}`).join(''),
    );
  }

  translate(): TranslatedPattern {
    this.flags = this.take(/^\(\?([is]+)\)/)?.[1] ?? '';
    const ignoresCase = this.flags.includes('i');
    let source = '';
    while (this.rest !== '') source += this.term();
    // On its own first, so that a stray bracket cannot pair with the ones that are added.
    new RegExp(source, 'u');
    const regExp = new RegExp(`^(?:${source})$`, ignoresCase ? 'iu' : 'u');
    return { regExp, asciiOnly: this.asciiOnly || ignoresCase };
  }

  private term(): string {
    const anchor = this.take(/^(?:[$^]|\\[AZz])/)?.[0];
    if (anchor) return ANCHORS[anchor] as string;
    const unicodeAware = this.take(/^(?:\\[bB](?!\{)|\(\?<[=!])/)?.[0];
    this.asciiOnly ||= unicodeAware !== undefined;
    if (unicodeAware) return unicodeAware;
    if (this.take(/^\((?:\?<[A-Za-z][A-Za-z0-9]*>|(?!\?))/)) return '(?:';
    // A possessive quantifier becomes two quantifiers in a row, which JavaScript refuses.
    const same = this.take(/^(?:\(\?[:=!]|[)|*+?]|\{\d+(?:,\d*)?\})/)?.[0];
    if (same) return same;
    if (this.take(/^\./)) return this.flags.includes('s') ? '[^]' : ANY_BUT_LINE_BREAK;
    if (this.take(/^\[/)) return this.characterClass();
    if (/^[({]/.test(this.rest)) return unsupported();
    const predefined = this.predefinedClass();
    return predefined === undefined ? escaped(this.character()) : `[${predefined}]`;
  }

  private characterClass(): string {
    const negation = this.take(/^\^/) ? '^' : '';
    let members = '';
    // A `]` that comes first is a member of the class.
    do {
      if (/^(?:\[|&&)/.test(this.rest)) return unsupported();
      members += this.predefinedClass() ?? this.range();
    } while (!this.take(/^\]/));
    return `[${negation}${members}]`;
  }

  private range(): string {
    const first = escaped(this.character());
    return this.take(/^-(?![[\]])/) ? `${first}-${escaped(this.character())}` : first;
  }

  /** The members of a class such as `\d` or `\P{Alpha}`, if one comes next. */
  private predefinedClass(): string | undefined {
    const [written, name] = this.take(/^\\([dwsh]|p\{\w+\})/i) ?? [];
    if (written === undefined || name === undefined) return undefined;
    const lowered = name.charAt(0).toLowerCase() + name.slice(1);
    // Java's versions disagree on what `(?i)` does to these, and on the category of newer characters.
    if (this.flags.includes('i') && /Lower|Upper|\{L[a-z]/.test(name)) return unsupported();
    const isCategory = /^p\{(?:[LMNPSZ]|L[lu]|Nd)\}$/.test(lowered);
    this.asciiOnly ||= isCategory;
    if (isCategory) return written;
    const members = CLASSES.get(lowered) ?? unsupported();
    const wanted = lowered === name ? members : complement(members);
    // JavaScript would fold the long s and the Kelvin sign, which a complement holds, into ASCII letters.
    const limit = this.flags.includes('i') ? 0x7f : Infinity;
    return wanted
      .filter(([first]) => first <= limit)
      .map(([first, last]) => `${escaped(first)}-${escaped(Math.min(last, limit))}`)
      .join('');
  }

  private character(): number {
    const hex = this.take(/^\\(?:x([\da-fA-F]{2})|x\{([\da-fA-F]{1,6})\}|u([\da-fA-F]{4}))/);
    if (hex) {
      const code = Number.parseInt(hex[1] ?? hex[2] ?? (hex[3] as string), 16);
      const isSurrogate = code >= 0xd800 && code <= 0xdfff;
      return isSurrogate || (code > 0x7f && this.flags.includes('i')) ? unsupported() : code;
    }
    const control = this.take(/^\\([tnfrae])/)?.[1];
    if (control) return CONTROLS[control] as number;
    const [, plain, quoted] = this.take(/^(?:([^\\])|\\([^A-Za-z0-9]))/u) ?? unsupported();
    return (plain ?? (quoted as string)).codePointAt(0) as number;
  }

  private take(start: RegExp): RegExpExecArray | undefined {
    const match = start.exec(this.rest) ?? undefined;
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }
}

function complement(members: Ranges): Ranges {
  const starts = [0, ...members.map(([, last]) => last + 1)];
  const gaps = starts.map((first, index) => [first, (members[index]?.[0] ?? 0x110000) - 1] as const);
  return gaps.filter(([first, last]) => first <= last);
}

function escaped(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

function unsupported(): never {
  throw new SyntaxError('this part of the pattern is not translated');
}
