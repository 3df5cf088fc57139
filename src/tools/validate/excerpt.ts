import { MASK } from '../../values/secrets.js';

const MAX_LENGTH = 240;
const VALUE = /(["'`])(?:\\.|(?!\1).)*(?:\1|$)(?!\s*:)|\b\d+\b/g;

/**
 * A line of source that is fit to show. `sensitive` says that a secret may be written there in a form that no
 * search would find, so all its literals are masked.
 */
export function excerptOf(text: string | undefined, sensitive: boolean): string | undefined {
  if (text === undefined || text.length > MAX_LENGTH) return undefined;
  if (!sensitive) return text;
  // YAML needs no quotes, so a line that ends in a bare word may end in the secret.
  return /["'`,;{(]\s*$/.test(text) ? text.replace(VALUE, (_, quote = '') => quote + MASK + quote) : undefined;
}

/** Guesses whether a line declares or passes a secret. It is used when the template did not compile. */
export function looksSensitive(text: string): boolean {
  return /no_?echo|secure(string|object)|(?<!export )default|passw|secret|token/i.test(text);
}
