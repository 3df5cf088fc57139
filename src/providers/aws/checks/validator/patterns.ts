// What a schema's pattern demands of a value, whatever the parts of it that are not known.

/** A class, an escape, the opening of a group, a count, or one character. */
const TOKEN = /\[(?:\\.|[^\]])*\]|\\[pP]\{\w+\}|\\.|\(\?<?[:!=]|\{[\d,]+\}|./gs;

/** The pattern without its groups and classes, which leaves what it has at the top. */
function outline(pattern: string): string {
  const flat = pattern.replace(/\[(?:\\.|[^\]])*\]|\\.|\([^()[\\]*\)/g, '_');
  return flat === pattern ? flat : outline(flat);
}

/** The first character of a text that no part of the pattern takes. */
export function refusedCharacter(pattern: string, text: string): string | undefined {
  // Java's own classes and flags mean something else here.
  if (!/^\^[^|]*\$$/.test(outline(pattern)) || /\\[pPuxQ]|\(\?[a-z]|\[[^\]]*\[/.test(pattern)) return undefined;
  const atoms = (pattern.match(TOKEN) ?? []).filter((token) => !/^([()|^$*+?]|\(\?.*|\{.+\})$/.test(token));
  try {
    const any = new RegExp(atoms.join('|'));
    return [...text].find((character) => !any.test(character));
  } catch {
    return undefined;
  }
}

/** Defined if a pattern takes nothing but ARNs. It has their service, if it names one. */
export function demandedArn(pattern: string): { readonly service?: string } | undefined {
  const match = /^\^?arn:(?:[^:|]*:([a-z\d-]+):)?[^|]*$/.exec(outline(pattern.replace(/^\^\$\|/, '')));
  return match ? { service: match[1] } : undefined;
}
