import type { Json } from './values.js';

/** Undefined for anything but the text of JSON. The parser's message is dropped, since it may quote a secret. */
export function parseJsonOrUndefined(text: unknown): Json | undefined {
  try {
    return typeof text === 'string' ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
