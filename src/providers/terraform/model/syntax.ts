/** The type of a resource that is a module call. A data source's type starts with `data.`, as its address does. */
export const MODULE = 'module';

/** The arguments that Terraform itself reads, in a resource and in a module call. */
export const META_ARGUMENTS = ['count', 'for_each', 'depends_on', 'provider', 'lifecycle', 'provisioner', 'connection'];
export const MODULE_ARGUMENTS = ['source', 'version', 'count', 'for_each', 'depends_on', 'providers'];

/** A step of a traversal: an attribute or map key, or an index. `*` is a splat. */
export type Key = string | number;

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}_][\p{ID_Continue}-]*$/u.test(name);
}

/** Text as it must be written where a JSON string is a template. */
export function escapeTemplate(text: string): string {
  // HCL stops reading a template at a lone carriage return, and drops a byte-order mark at its start.
  return escapeOpeners(text).replace(/(?<!\$)\$*\r(?!\n)|^\ufeff/g, (part) => `\${"${escapeQuoted(part)}"}`);
}

/** Whether a JSON string, read as a template, is more than plain text. */
export function hasInterpolation(text: string): boolean {
  return /(?<!\$)\$\{|(?<!%)%\{/.test(text);
}

export function escapeOpeners(text: string): string {
  return text.replace(/([$%])\{/g, '$1$1{');
}

/** Text as it must be written between quotes, inside an expression. */
export function escapeQuoted(text: string): string {
  const quoted = JSON.stringify(text).slice(1, -1);
  // HCL has JSON's backslash escapes, but for these two.
  return escapeOpeners(quoted.replace(/\\./g, (pair) => ({ '\\b': '\\u0008', '\\f': '\\u000c' })[pair] ?? pair));
}

/** The steps of `a.b[0]["c d"]`, or of `a.b.0`. */
export function parseKeys(path: string): Key[] {
  return [...path.matchAll(/\["([^"]*)"\]|[^.[\]]+/g)].map(
    ([bare, quoted]) => quoted ?? (/^\d+$/.test(bare) ? Number(bare) : bare),
  );
}

export function printKeys(keys: readonly Key[]): string {
  const print = (key: Key): string => {
    if (typeof key === 'number' || key === '*') return `[${key}]`;
    return isIdentifier(key) ? `.${key}` : `["${escapeQuoted(key)}"]`;
  };
  return keys.map(print).join('');
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '${': '}', '%{': '}', '"': '"' };
const IN_QUOTES = /\\.|\$\$\{|%%\{|[$%]\{|"/g;
const IN_CODE =
  /\.?[\p{L}_][\p{L}\d_-]*(?:\.[\p{L}\d_-]+|\[(?:\d+|\*|"[\w -]*")\])*|(?:#|\/\/).*|\/\*[\s\S]*?\*\/|<<-?(?<marker>[\w-]+)(?=\r?\n)|["(){}[\]]/gu;

/** An open bracket, quote or heredoc. */
interface Level {
  readonly closer?: string;
  readonly tokens: RegExp;
  /** It is within `nonsensitive(…)`. */
  readonly isRevealed: boolean;
}

/**
 * Rewrites the traversals in an expression, such as `var.zones[0]`, and passes over its text and comments. It gives
 * undefined if the brackets, quotes or heredoc markers do not match.
 */
export function mapTraversals(
  code: string,
  change: (traversal: string, isRevealed: boolean) => string,
): string | undefined {
  const levels: Level[] = [{ tokens: IN_CODE, isRevealed: false }];
  let [result, position] = ['', 0];
  for (;;) {
    const { closer, tokens, isRevealed } = levels.at(-1) as Level;
    tokens.lastIndex = position;
    const match = tokens.exec(code);
    if (!match) return levels.length === 1 ? result + code.slice(position) : undefined;
    const [token] = match;
    const marker = match.groups?.marker;
    result += code.slice(position, match.index);
    if (token.trim() === closer) levels.pop();
    else if (marker) {
      const inHeredoc = new RegExp(`\\$\\$\\{|%%\\{|[$%]\\{|^[ \\t]*${marker}[ \\t]*$`, 'gm');
      levels.push({ closer: marker, tokens: inHeredoc, isRevealed });
    } else if (Object.hasOwn(CLOSERS, token)) {
      const reveals = token === '(' && /\bnonsensitive\s*$/.test(result);
      const inner = token === '"' ? IN_QUOTES : IN_CODE;
      levels.push({ closer: CLOSERS[token], tokens: inner, isRevealed: isRevealed || reveals });
    } else if (/^[)\]}]$/.test(token)) return undefined;
    result += /^[\p{L}_].*\./u.test(token) ? change(token, isRevealed) : token;
    position = match.index + token.length;
  }
}

/** The traversals that a JSON string reads when it is taken as a template, less those within `nonsensitive(…)`. */
export function traversalsIn(template: string): string[] {
  const found: string[] = [];
  mapTraversals(`<<SFN_TEMPLATE\n${template}`, (traversal, isRevealed) => {
    if (!isRevealed) found.push(traversal);
    return traversal;
  });
  return found;
}
