/** `${Name}`, or the escape `${!Text}`. A placeholder holds no brace, so in `${A:-${B}}` only `${B}` is one. */
const TOKEN = /\$\{(?:!|([^${}]+)\})/g;

/**
 * The text of an `Fn::Sub` with each placeholder replaced. `replace` gets its name, trimmed, and the whole of it.
 * `opening` is what becomes of the `${!` that starts literal text.
 */
export function replacePlaceholders(
  text: string,
  replace: (name: string, whole: string) => string,
  opening: '${!' | '${' = '${!',
): string {
  return text.replace(TOKEN, (whole, inner?: string) => (inner === undefined ? opening : replace(inner.trim(), whole)));
}

/** The names that the text of an `Fn::Sub` refers to, as `Name` or `Name.Attribute`. Its own variables are left out. */
export function namesInSub(text: string, variables: object = {}): string[] {
  return [...text.matchAll(TOKEN)]
    .flatMap(([, inner]) => inner?.trim() ?? [])
    .filter((name) => !Object.hasOwn(variables, name));
}
