import type { PatternSyntax } from '../contract/parameters.js';
import { translateJavaPattern } from './java-pattern.js';

/** What Python reads differently from Java: some escapes, `{,n}`, and flags. */
const JAVA_ONLY = /\\[^dDsSwWbBAtnrfx\W]|\\x\{|\{,|\(\?[^:=!]/;

/**
 * Whether the pattern certainly does not match the whole text. If we cannot be sure to read the pattern as its own
 * engine does, the answer is false, and the cloud decides.
 */
export function failsPattern(text: string, pattern: string | RegExp, syntax: PatternSyntax): boolean {
  if (syntax === 'javascript' || typeof pattern !== 'string') {
    const { source, flags } = new RegExp(pattern);
    return !new RegExp(`^(?:${source})$`, flags).test(text);
  }
  // Python's `\w` and `\d` depend on its version outside ASCII, and it has its own idea of a line break.
  if (syntax === 'python' && (JAVA_ONLY.test(pattern) || /[^\t\x20-\x7e]/.test(text))) return false;
  const translated = translateJavaPattern(pattern);
  if (!translated || (translated.asciiOnly && /\P{ASCII}/u.test(text + pattern))) return false;
  return !translated.regExp.test(text);
}
