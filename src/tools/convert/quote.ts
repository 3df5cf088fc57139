// The only places where a template's text enters source code.

/** Control, invisible and direction-changing characters, line separators, and half a surrogate pair. */
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const RESERVED = new Set(
  `t template arguments async await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield`.split(
    /\s+/,
  ),
);

function visible(text: string, kept: string = ''): string {
  return text.replace(HIDDEN, (character) =>
    kept.includes(character)
      ? character
      : (SHORT_ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`),
  );
}

export function stringText(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  return quote + visible(text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)) + quote;
}

/** Text as it stands between the backticks of a template literal. */
export function templateText(text: string): string {
  // An editor that trims the ends of lines must not change the value.
  return visible(text.replace(/[\\`]|\$(?=\{)/g, '\\$&'), '\n\t').replace(/[ \t](?=\n)/g, (space) =>
    space === ' ' ? '\\x20' : '\\t',
  );
}

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(text);
}

export function keyText(key: string): string {
  if (key === '__proto__') return "['__proto__']";
  return isIdentifier(key) ? key : stringText(key);
}

/** A comment as `//` lines, escaped so that none is a directive to a compiler or a formatter. */
export function commentLines(text: string): string[] {
  const lines = text.includes('\n') ? text.trim().split(/\n[ \t]*(?:\*(?= |$))?/) : [text];
  return lines.map((line) => {
    const inert = /^[\s/]*(@|prettier-|biome-|eslint)/.test(line) ? ` #${line}` : line;
    return `//${inert.startsWith(' ') ? '' : ' '}${visible(inert, '\t')}`.trimEnd();
  });
}

/** Gives out identifiers, each once. */
export class Identifiers {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** `VPCFlowLog` gives `vpcFlowLog`. */
  for(about: string): string {
    const words = about.replace(/[^A-Za-z0-9]+(.?)/g, (_, next: string) => next.toUpperCase());
    const lowered = words.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
    const stem = /^[a-z]/.test(lowered) ? lowered + (RESERVED.has(lowered) ? 'Resource' : '') : `resource${lowered}`;
    let name = stem;
    while (this.taken.has(name)) {
      const count = (this.counts.get(stem) ?? 1) + 1;
      this.counts.set(stem, count);
      name = stem + count;
    }
    this.taken.add(name);
    return name;
  }
}
