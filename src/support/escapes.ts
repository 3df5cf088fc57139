/** One UTF-16 unit as `\uXXXX`, on which JSON, JavaScript, YAML and Jinja agree. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** JSON or JavaScript with all that is not ASCII escaped. */
export function inAscii(source: string): string {
  return source.replace(/[\u0080-\uffff]/g, unicodeEscape);
}

/** The source of a regular expression that matches just this text. */
export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
